namespace Surrogate.Formats;

/// <summary>Gives out names of which no two are alike in any letter case, as the columns of a table must be.</summary>
internal sealed class DistinctNames(IEnumerable<string> reserved)
{
    private readonly HashSet<string> taken = new(reserved, StringComparer.OrdinalIgnoreCase);

    /// <summary>The name itself where it is free; else <c>name (2)</c>, and so on.</summary>
    public string Take(string name)
    {
        string free = name;
        for (int count = 2; !taken.Add(free); count++)
        {
            free = $"{name} ({count})";
        }

        return free;
    }
}
