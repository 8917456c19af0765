using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>
/// A target as it was typed, such as <c>checkout.p95Response&lt;=250ms</c>. Its names and unit depend on the system.
/// </summary>
internal sealed record TargetText(string Text, PathStep[] Path, bool IsCeiling, bool IsStrict, string Limit)
{
    private const string Option = "--target";

    private static readonly string[] FieldNames =
    [
        .. QueueFields.All.Select(field => field.Name()),
        Figure.UtilizationName,
    ];

    /// <summary>The wait that a service level such as <c>80/20</c> names; null for any other target.</summary>
    public string? WaitLimit { get; private init; }

    /// <summary>Whether it is on the time that a backlog takes to drain, or on a percentile of that.</summary>
    public bool IsOnDraining => Path[^1].Text.EndsWith(DrainMetrics.TimeField, StringComparison.OrdinalIgnoreCase);

    private string PathText { get; init; } = "";

    public static TargetText Parse(string text)
    {
        string plain = text.Trim();
        int sign = plain.AsSpan().LastIndexOfAny("<>\u2264\u2265");
        if (sign < 0 && ShortTargets.SplitServiceLevel(plain) is var (owner, share, wait))
        {
            return Parse($"{owner}{QueueField.ServiceLevel.Name()}>={share}%") with { Text = plain, WaitLimit = wait };
        }

        string limit = plain[(sign + 1)..];
        string left = plain[..Math.Max(0, sign)];
        bool isStrict = sign >= 0 && plain[sign] is '<' or '>' && !limit.StartsWith('=') && !left.EndsWith('=');
        left = left.TrimEnd('=').Trim();
        limit = limit.TrimStart('=').Trim();
        if (
            sign < 0
            || limit.Length == 0
            || FieldPath.Parse(left, out int end) is not { } path
            || end < left.Length
            || path.Any(step => !step.Quoted && step.Text.AsSpan().ContainsAny('<', '>'))
        )
        {
            throw Refuse(
                text,
                "give one figure, one of <=, <, >= and >, and a limit, such as 'p99<800ms', or a service level "
                    + "such as 80/20. Keep the quotes, or the shell takes < and > for itself"
            );
        }

        var steps = ShortTargets.Expand(path);
        return new(plain, steps, plain[sign] is '<' or '\u2264', isStrict, limit)
        {
            PathText = steps.SequenceEqual(path)
                ? left
                : string.Join('.', steps.Select(step => FieldPath.Quote(step.Text))),
        };
    }

    public static InputException Refuse(string text, string problem) =>
        new("", $"{Option} {Wording.Quote(text)}: {problem}");

    /// <summary>
    /// For a system of any kind, which <paramref name="scale"/> has read. Only a result can show that the figure
    /// exists.
    /// </summary>
    public PathTarget ResolveByPath(TimeScale scale) =>
        new(Text, new(PathText, Path), new(IsCeiling, IsStrict, ReadLimit(Path[^1].Text, scale)));

    /// <exception cref="InputException">No queue's result has a figure of this name.</exception>
    public void RequireQueueFigure()
    {
        if (IsOnDraining)
        {
            throw Refuse(Text, "the system has no backlog to drain; give it one, as in --set backlog=1000");
        }

        if (Path[^1].Text is var name && name != Figure.UtilizationName && MetricKey.Find(name) is null)
        {
            throw Refuse(Text, $"there is no figure {Wording.Quote(name)}; {Wording.Suggest(name, FieldNames)}");
        }
    }

    /// <param name="classes">The names of a queue's classes, in order.</param>
    /// <param name="scale">The one that read the queue.</param>
    public Target Resolve(IReadOnlyList<string?> classes, TimeScale scale)
    {
        var figure = FigureAmong(classes);
        return new(figure, IsCeiling, IsStrict, ReadLimit(figure.FieldName, scale)) { Text = Text };
    }

    /// <summary>The position of the class that it names; null for all together.</summary>
    public int? ClassAmong(IReadOnlyList<string?> classes)
    {
        if (Path is [_] or [{ Text: "overall", Quoted: false }, _])
        {
            return null;
        }

        var step = Path switch
        {
            [var name, _] => name with { Quoted = true },
            [{ Text: "classes" }, var item, _] => item,
            _ => throw Refuse(
                Text,
                "give FIELD, CLASS.FIELD or classes.0.FIELD; a class's name with a dot in it needs double quotes"
            ),
        };
        int index = step.Index < classes.Count ? step.Index.Value : classes.ToList().IndexOf(step.Text);
        string[] names = [.. classes.Select((name, k) => name ?? $"classes.{k}"), "overall"];
        return index >= 0
            ? index
            : throw Refuse(Text, $"there is no class {Wording.Quote(step.Text)}; {Wording.Suggest(step.Text, names)}");
    }

    private Figure FigureAmong(IReadOnlyList<string?> classes)
    {
        RequireQueueFigure();
        int? k = ClassAmong(classes);
        if (Path[^1].Text == Figure.UtilizationName)
        {
            return k is null
                ? Figure.Utilization
                : throw Refuse(Text, "classes share the servers; give utilization with no class");
        }

        var field = MetricKey.Find(Path[^1].Text);
        return k is not { } index ? new(field)
            : classes[index] is { } name ? new(field, name)
            : new(field, ClassIndex: index);
    }

    private double ReadLimit(string field, TimeScale scale)
    {
        var node = new Node(NodeKind.Map, 0).Add(Option, new(NodeKind.Text, 0) { Text = Limit });
        return (Figure.MeasureOf(field), Quantity.Parse(Limit)) switch
        {
            (_, { Number: 0, Unit: "" }) => 0,
            (Measure.Time, _) => scale.ReadTimeOrZero(node),
            (Measure.Rate, _) => scale.ReadRate(node),
            (Measure.Share, _) => Quantity.ParseShare(Limit)
                ?? throw Refuse(Text, $"{field} is a share; give it from 0 to 1, or as a percentage such as 80%"),
            (_, { Number: > 0 and <= Limits.Magnitude, Unit: "" } count) => count.Number,
            _ => throw Refuse(Text, $"{field} has no unit; give a plain number of 0 or more"),
        };
    }
}
