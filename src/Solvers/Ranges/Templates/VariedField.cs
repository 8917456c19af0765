namespace Surrogate.Solvers;

/// <summary>A field of a template that takes a range of numbers, or one of some choices.</summary>
/// <param name="Path">As <c>--set</c> takes it, or <see cref="LoadPath"/>.</param>
/// <param name="Low">The least number, in the template's unit of time. The choices are numbered from 0.</param>
/// <param name="High">The greatest.</param>
/// <param name="IsWhole">Whether it takes whole numbers only, as a choice does.</param>
/// <param name="Unit">What follows its number in a file, such as <c>s</c> or <c>/s</c>; empty for none.</param>
/// <param name="Choices">Each as JSON; none for a range.</param>
internal sealed record VariedField(
    string Path,
    double Low,
    double High,
    bool IsWhole,
    string Unit,
    IReadOnlyList<string> Choices
)
{
    /// <summary>No field of a file: the busiest resource's utilisation, which sets every rate.</summary>
    public const string LoadPath = "load";

    // A load is worked out from rates that were rounded as they were typed.
    private const double LoadRounding = 1e-4;
    private const double Rounding = 1e-9;

    // A range whose ends are this far apart is spread over its logarithm.
    private const double WideRatio = 3;

    internal bool IsLoad => Path == LoadPath;

    internal bool IsChoice => Choices.Count > 0;

    /// <summary>Whether equal ratios, rather than equal differences, count as equal steps.</summary>
    internal bool IsLogarithmic => !IsLoad && !IsChoice && Low + Shift > 0 && High + Shift >= WideRatio * (Low + Shift);

    /// <summary>The range or the choices, for people.</summary>
    internal string Range =>
        IsChoice ? string.Join(", ", Choices.Select((_, i) => Show(i)))
        : Low == High ? Show(Low)
        : $"{Show(Low)} to {Show(High)}";

    // A count that may be 0 still has a logarithm.
    private double Shift => IsWhole && Low == 0 ? 1 : 0;

    internal bool Holds(double value) =>
        (IsLoad ? LoadRounding : Rounding) is var slack
        && value >= Low - slack * Math.Abs(Low)
        && value <= High + slack * Math.Abs(High)
        && (!IsWhole || double.IsInteger(value));

    /// <summary>The value that lies a share of the way through the range, on the field's own scale.</summary>
    internal double At(double share)
    {
        // Each end of a count gets as much room as the numbers between.
        double margin = IsWhole ? 0.5 : 0;
        double place = double.Lerp(Scale(Low - margin), Scale(High + margin), share);
        double value = IsLogarithmic ? Math.Exp(place) - Shift : place;
        return Math.Clamp(IsWhole ? Math.Floor(value + 0.5) : value, Low, High);
    }

    /// <summary>How far through the range a value lies, from 0 to 1, on the field's own scale.</summary>
    internal double PositionOf(double value) =>
        Low == High ? 0 : (Scale(value) - Scale(Low)) / (Scale(High) - Scale(Low));

    internal string Show(double value) =>
        IsChoice && Holds(value) ? Choices[(int)value].Trim('"') : Require.Show(value) + Unit;

    private double Scale(double value) => IsLogarithmic ? Math.Log(value + Shift) : value;
}
