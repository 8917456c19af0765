namespace Surrogate.Formats;

/// <summary>
/// Reads one system's times and rates into one unit, and refuses a mix of bare numbers and units that leaves it open.
/// </summary>
internal sealed class TimeScale(Node root)
{
    private const string Time =
        "a time, such as 0.05, \"50ms\" or \"00:04:00\", with a point for decimals (units: " + TimeUnit.Choices + ")";
    private const string Rate =
        "a rate, such as 2.5 or \"120/min\", with a point for decimals (units: " + TimeUnit.Choices + ")";

    private readonly TimeUnit? named = root["timeUnit"] is { } node
        ? TimeUnit.Find(node.AsText().Trim()) ?? throw node.Unexpected(TimeUnit.Choices)
        : null;

    private Node? bare;
    private Node? withUnit;

    /// <summary>
    /// The unit of all that has been read, and so of the results; null where there were only bare numbers.
    /// </summary>
    public TimeUnit? Unit => named ?? (withUnit is null ? null : TimeUnit.Second);

    /// <summary>What the reader of this system should be told beside any answer.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    private double Nanoseconds => (named ?? TimeUnit.Second).Nanoseconds;

    /// <summary>For times of which only the ratios count, so that they need not match the system's unit.</summary>
    public static TimeScale Relative() => new(new(NodeKind.Map, 0));

    public void Warn(string warning) => Warnings = [.. Warnings, warning];

    public double ReadTime(Node node) =>
        InRange(node, node.IsNumber(out double time) ? Bare(node, time) : TimeWithUnit(node));

    /// <summary>As <see cref="ReadTime"/>, where 0 is allowed too, and needs no unit.</summary>
    public double ReadTimeOrZero(Node node) =>
        (node.IsNumber(out double time) ? time : TimeWithUnit(node)) switch
        {
            0 => 0,
            < 0 => throw node.Error($"{node.Shown} is not allowed; it must be 0 or more"),
            _ => ReadTime(node),
        };

    public double ReadRate(Node node) =>
        InRange(node, node.IsNumber(out double rate) ? Bare(node, rate) : RateWithUnit(node));

    /// <summary>Passes on a value, such as a matrix of rates, that carries no unit.</summary>
    public T Bare<T>(Node node, T value)
    {
        bare ??= node;
        RequireOneUnit();
        return value;
    }

    private static double InRange(Node node, double value) =>
        value is >= 1 / Limits.Magnitude and <= Limits.Magnitude
            ? value
            : throw node.Error(
                $"{node.Shown} is not allowed; it must be {(value > 0 ? "from 1e-30 to 1e30" : "above 0")}"
            );

    // "50 ms" is ("50", "ms"), and "1e3s" is ("1e3", "s").
    private static (string Number, string Unit) Split(string text)
    {
        text = FullWidth.Fold(text).Trim();
        int start = text.Length;
        while (start > 0 && char.IsLetter(text[start - 1]))
        {
            start--;
        }

        return (text[..start].TrimEnd(), text[start..]);
    }

    private static double? ParseNanoseconds(Node node, string number, string unit) =>
        node.HasNumber(number, out double count) ? count * TimeUnit.Find(unit)?.Nanoseconds : null;

    // Such as 00:04:00 or 1m30s, which are read as in a table.
    private static double? ParseCompound(Node node) =>
        node.Build<double?>(() =>
            new CellValues([], 0, null, suggestsComma: false).TryDuration(new(node.Text), 0, out double seconds)
                ? seconds * 1e9
                : null
        );

    private double TimeWithUnit(Node node)
    {
        var (number, unit) = Split(node.Text);
        return WithUnit(
            node,
            (ParseNanoseconds(node, number, unit) ?? ParseCompound(node)) / Nanoseconds ?? throw node.Unexpected(Time)
        );
    }

    private double RateWithUnit(Node node)
    {
        string[] parts = Split(node.Text) switch
        {
            (var number, "rps" or "qps" or "RPS" or "QPS") => [number, "s"],
            (var number, "rpm" or "RPM") => [number, "min"],
            _ => FullWidth
                .Fold(node.Text)
                .Replace('\u00A0', ' ')
                .Replace(" per ", "/", StringComparison.OrdinalIgnoreCase)
                .Split('/'),
        };
        var (length, unit) = Split(parts[^1]);
        return
            parts.Length == 2
            && node.HasNumber(parts[0].Trim(), out double count)
            && ParseNanoseconds(node, length.Length == 0 ? "1" : length, unit) is > 0 and double period
            ? WithUnit(node, count * Nanoseconds / period)
            : throw node.Unexpected(Rate);
    }

    private double WithUnit(Node node, double value)
    {
        withUnit ??= node;
        RequireOneUnit();
        return value;
    }

    private void RequireOneUnit()
    {
        if (named is null && bare is not null && withUnit is not null)
        {
            throw bare.Error(
                $"{bare.Shown} has no unit, but {withUnit.Path} is {withUnit.Shown}; "
                    + "give every time and rate a unit, or set timeUnit to the unit of the bare numbers"
            );
        }
    }
}
