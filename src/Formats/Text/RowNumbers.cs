namespace Surrogate.Formats;

/// <summary>Names many rows in few words.</summary>
internal static class RowNumbers
{
    private const int MostRuns = 8;

    /// <summary>Such as <c>row 7</c> or <c>rows 2-5, 9 and 12</c>.</summary>
    /// <param name="numbers">Rising; at least one.</param>
    /// <param name="word">What one of them is called.</param>
    public static string Show(IEnumerable<long> numbers, string word = "row")
    {
        var runs = new List<(long First, long Last)>();
        foreach (long number in numbers)
        {
            if (runs is [.., var run] && number - run.Last is 0 or 1)
            {
                runs[^1] = (run.First, number);
            }
            else
            {
                runs.Add((number, number));
            }
        }

        List<string> parts =
        [
            .. runs.Take(MostRuns).Select(run => run.First == run.Last ? $"{run.First}" : $"{run.First}-{run.Last}"),
        ];
        if (runs.Count > MostRuns)
        {
            parts.Add($"{runs.Skip(MostRuns).Sum(run => run.Last - run.First + 1)} more");
        }

        return $"{word}{(runs is [var only] && only.First == only.Last ? "" : "s")} {Wording.List(parts)}";
    }
}
