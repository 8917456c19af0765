using System.Text.RegularExpressions;

namespace Surrogate.Application;

/// <summary>Targets as people say them, such as <c>p99&lt;800ms</c>, <c>loss&lt;1%</c> and <c>80/20</c>.</summary>
internal static partial class ShortTargets
{
    private const string WaitLimit = "waitLimit";

    /// <summary>The path, with the figure at its end under its full name.</summary>
    public static PathStep[] Expand(PathStep[] path)
    {
        if (path[^1].Quoted)
        {
            return path;
        }

        string typed = path[^1].Text;
        string field = typed.ToUpperInvariant() switch
        {
            "MEAN" => QueueField.MeanResponse.Name(),
            "MEDIAN" => QueueField.P50Response.Name(),
            "WAIT" => QueueField.MeanWait.Name(),
            "LOSS" => QueueField.LossProbability.Name(),
            ['P', _, ..] when typed[1..].All(char.IsAsciiDigit) => $"p{typed[1..]}Response",

            // The dot of p99.9 reads as the end of a step.
            _ when path is [.., { Text: ['p', _, _] }, _] && typed.All(char.IsAsciiDigit) => $"{typed}Response",
            _ => typed,
        };
        var full = AskedPercentiles.JoinDecimals([.. path[..^1], new(field)]);
        return field == typed || MetricKey.Find(full[^1].Text) is not null ? full : path;
    }

    /// <summary>Parts <c>gold.80/20</c> into <c>gold.</c>, 80 and 20s. Null for any other text.</summary>
    public static (string Owner, string Share, string Wait)? SplitServiceLevel(string text)
    {
        if (ServiceLevel().Match(text) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        string wait = parts["wait"].Value;
        return (parts["owner"].Value, parts["share"].Value, NodeValues.TryParseNumber(wait, out _) ? $"{wait}s" : wait);
    }

    /// <summary>The system, with the <c>waitLimit</c> that its short service levels name.</summary>
    /// <exception cref="InputException">The targets need different ones, and a system has only one.</exception>
    public static SystemTree WithWaitLimit(SystemTree tree, IReadOnlyList<TargetText> targets)
    {
        if (targets.FirstOrDefault(target => target.WaitLimit is not null) is not { WaitLimit: { } wait } first)
        {
            return tree;
        }

        bool hasOwn =
            tree.Root[WaitLimit] is not null || tree.Overrides.Any(change => change.Path[0].Text == WaitLimit);
        var rival = targets.FirstOrDefault(target =>
            target.WaitLimit is null
                ? hasOwn && target.Path[^1].Text == QueueField.ServiceLevel.Name()
                : target.WaitLimit != wait
        );
        return rival is null
            ? tree with
            {
                Overrides = [.. tree.Overrides, Override.FromOption("--target", WaitLimit, wait)],
            }
            : throw TargetText.Refuse(
                rival.Text,
                $"service levels share one time limit, and {first.Text} sets it to {wait}; "
                    + "give this one as a percentile of the wait, such as 'p90Wait<=1min'"
            );
    }

    [GeneratedRegex(
        @"^(?<owner>(classes\.\d+|\D.*?)\.)?(?<share>\d+(\.\d+)?) *%? */ *(?<wait>\d.*)$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex ServiceLevel();
}
