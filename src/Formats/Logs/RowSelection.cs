namespace Surrogate.Formats;

/// <summary>Tells a log's served requests from its abandoned ones and from the rows that are left out.</summary>
internal sealed class RowSelection
{
    private readonly (SkipRule Rule, Func<LogRow, bool> Test)[] first;
    private readonly Func<LogRow, bool>[] abandoned;
    private readonly (SkipRule Rule, Func<LogRow, bool> Test)[] unserved;

    /// <exception cref="InputException">A condition does not fit the table.</exception>
    public RowSelection(LogTable table, LogFormat? format, LogOptions options)
    {
        SkipRule LeftOut(RowCondition condition) =>
            new(
                $"not {Wording.Quote(condition.ToString())}",
                _ => condition.Bind(table, format) is var meets ? row => !meets(row) : null
            );

        (SkipRule, Func<LogRow, bool>)[] Bound(IEnumerable<SkipRule> rules) =>
            [.. from rule in rules let test = rule.Bind(table) where test is not null select (rule, test)];

        var own = format?.Skips ?? [];
        first = Bound(own.Where(rule => !rule.IsUnserved).Concat(options.Where.Select(LeftOut)));
        abandoned = [.. options.Abandoned.Select(condition => condition.Bind(table, format))];
        unserved = Bound(own.Where(rule => rule.IsUnserved));
    }

    /// <summary>The rule that leaves the row out; null for a request. Asked once of each row, in order.</summary>
    public SkipRule? Judge(LogRow row, out bool isAbandoned)
    {
        isAbandoned = false;
        if (FirstMet(first, row) is { } rule)
        {
            return rule;
        }

        foreach (var test in abandoned)
        {
            isAbandoned |= test(row);
        }

        return isAbandoned ? null : FirstMet(unserved, row);
    }

    private static SkipRule? FirstMet((SkipRule Rule, Func<LogRow, bool> Test)[] rules, LogRow row)
    {
        foreach (var (rule, test) in rules)
        {
            if (test(row))
            {
                return rule;
            }
        }

        return null;
    }
}
