namespace Surrogate.Application;

/// <summary>One value of a varied field.</summary>
/// <param name="Text">As it is shown.</param>
/// <param name="Change">Sets it.</param>
/// <param name="Quantity">Null where it is no number, such as a list or <c>null</c>.</param>
internal sealed record SweepValue(string Text, Override Change, Quantity? Quantity);

/// <summary>A field and the values that it takes, as from <c>--vary servers=4..32</c>. Immutable.</summary>
internal sealed record SweepAxis(string Path, IReadOnlyList<SweepValue> Values)
{
    public const string Option = "--vary";
    public const int MostPoints = 10_000;

    private const int MostUnitSteps = 200;
    private const int RoundSteps = 20;

    private static readonly string[] WholeFields = ["servers", "replicas", "buffer", "population"];

    /// <param name="text">
    /// <c>PATH=</c> and a list of values and ranges: <c>A..B</c>, <c>A..B:STEP</c> or <c>A..B@COUNT</c>.
    /// </param>
    public static SweepAxis Parse(string text)
    {
        try
        {
            if (FieldPath.Parse(text, out int end) is not { } steps || end == text.Length)
            {
                throw new InputException(
                    "",
                    "give PATH=VALUES, such as servers=4..32, rate=10/s..50/s:5/s or buffer=0,10,100"
                );
            }

            string path = text[..end].Trim();
            bool isWhole = Array.IndexOf(WholeFields, steps[^1].Text) >= 0;
            string[] values =
            [
                .. Items(text[(end + 1)..]).SelectMany(item => Expand(item, isWhole)).Take(MostPoints + 1),
            ];
            return values.Length > MostPoints
                ? throw TooMany()
                : new(
                    path,
                    [
                        .. values
                            .Distinct()
                            .Select(value => new SweepValue(value, Change(path, value), Quantity.Parse(value))),
                    ]
                );
        }
        catch (InputException error)
        {
            throw new InputException("", $"{Option} {Wording.Quote(text)}: {error.Problem}", error);
        }
    }

    public static InputException TooMany() =>
        new(
            "",
            $"that is more than the limit of {MostPoints} points; give a step, as in 0..1000:50, or a count, "
                + $"as in 0..1000@21"
        );

    /// <summary>
    /// The values as numbers in the first one's unit; null unless all are numbers that can be compared.
    /// </summary>
    public double[]? Numbers()
    {
        double?[] numbers =
        [
            .. Values.Select(value => Values[0].Quantity is { } first ? InUnitOf(first, value.Quantity) : null),
        ];
        return numbers.Contains(null) ? null : [.. numbers.OfType<double>()];
    }

    private static Override Change(string path, string value) => Override.Parse($"{path}={value}");

    // Commas inside brackets belong to a value.
    private static IEnumerable<string> Items(string list)
    {
        for (int i = 0, start = 0, depth = 0; i <= list.Length; i++)
        {
            depth +=
                i == list.Length
                    ? 0
                    : list[i] switch
                    {
                        '[' or '{' => 1,
                        ']' or '}' => -1,
                        _ => 0,
                    };
            if (i == list.Length || (list[i] == ',' && depth == 0))
            {
                yield return list[start..i].Trim() is { Length: > 0 } item
                    ? item
                    : throw new InputException(
                        "",
                        "a value is missing; give a range such as 4..32, or a list such as 4,8,16"
                    );
                start = i + 1;
            }
        }
    }

    private static IEnumerable<string> Expand(string item, bool isWhole)
    {
        if (item[0] is '[' or '{' or '"' or '\'' || item.Split("..") is not [var from, var rest, .. var extra])
        {
            return [item];
        }

        int mark = rest.IndexOfAny([':', '@']);
        if (
            extra.Length > 0
            || rest.StartsWith('.')
            || Quantity.Parse(from) is not { } first
            || Quantity.Parse(mark < 0 ? rest : rest[..mark]) is not { } last
        )
        {
            throw new InputException(
                "",
                $"{Wording.Quote(item)} is no range; give FROM..TO, FROM..TO:STEP or FROM..TO@COUNT"
            );
        }

        // One end may give the unit for both, as in 10..50ms.
        first = first.Unit.Length == 0 ? first with { Unit = last.Unit } : first;
        double Read(Quantity? other, string what) =>
            InUnitOf(first, other is { Unit: "" } bare ? bare with { Unit = first.Unit } : other)
            ?? throw new InputException(
                "",
                $"the {what} of {Wording.Quote(item)} must be a number of the same kind as its start"
            );
        double low = first.Number;
        double high = Read(last, "end");
        var numbers =
            mark < 0 ? Unspecified(low, high, isWhole)
            : rest[mark] == ':' ? Stepped(low, high, Math.Abs(Read(Quantity.Parse(rest[(mark + 1)..]), "step")))
            : Counted(low, high, rest[(mark + 1)..], isWhole);
        return numbers.Select(number => (first with { Number = Quantity.Tidy(number) + 0.0 }).ToString());
    }

    private static double? InUnitOf(Quantity model, Quantity? other)
    {
        if (other is not { } value || value.Unit == model.Unit)
        {
            return other?.Number;
        }

        var anySystem = new Node(NodeKind.Map, 0);
        bool alike =
            value.Unit.Length > 0
            && model.Unit.Length > 0
            && TimeUnit.Find(value.Unit) is null == TimeUnit.Find(model.Unit) is null;
        return alike && value.In(anySystem) / (model with { Number = 1 }).In(anySystem) is { } number
            ? Quantity.Tidy(number)
            : null;
    }

    private static IEnumerable<double> Stepped(double from, double to, double step)
    {
        double steps = Math.Floor(Math.Abs(to - from) / step * (1 + 1e-10));
        return step == 0 ? throw new InputException("", "the step must be above 0")
            : steps >= MostPoints ? throw TooMany()
            : Enumerable
                .Range(0, (int)steps + 1)
                .Select(i => from + Math.Sign(to - from) * i * step)
                .Select(number => Math.Abs(number) < 1e-10 * step && number != from ? 0 : number);
    }

    private static IEnumerable<double> Counted(double from, double to, string text, bool isWhole) =>
        !NodeValues.TryParseNumber(text, out double count) || !double.IsInteger(count) || count < 2
            ? throw new InputException(
                "",
                $"the count {Wording.Quote(text)} is not allowed; give a whole number of 2 or more"
            )
        : count > MostPoints ? throw TooMany()
        : Enumerable
            .Range(0, (int)count)
            .Select(i => double.Lerp(from, to, i / (count - 1)))
            .Select(x => isWhole ? Math.Round(x) : x);

    // Whole ends go up by one. Others get both ends, and round numbers between them.
    private static IEnumerable<double> Unspecified(double from, double to, bool isWhole)
    {
        double span = Math.Abs(to - from);
        if (
            isWhole
            || span == 0
            || (double.IsInteger(from) && double.IsInteger(to) && span is >= 2 and <= MostUnitSteps)
        )
        {
            return Stepped(from, to, 1);
        }

        double decade = Math.Pow(10, Math.Floor(Math.Log10(span / RoundSteps)));
        double step = decade * Array.Find([1, 2, 5, 10], factor => span / (factor * decade) <= RoundSteps * (1 + 1e-9));
        double low = Math.Min(from, to);
        double high = Math.Max(from, to);
        var between = Enumerable
            .Range(0, RoundSteps + 1)
            .Select(i => (Math.Floor(low / step) + i) * step)
            .Where(number => number > low + step / 4 && number < high - step / 4);
        return [from, .. from < to ? between : between.Reverse(), to];
    }
}
