namespace Surrogate.Solvers;

/// <summary>Which numbers of a field a <see cref="FigureKey"/> means.</summary>
internal enum FigureAspect
{
    Value,

    /// <summary>A list, such as the moments or a distribution.</summary>
    Series,

    Interval,
    Bounds,
}

/// <summary>Names one number in the result of any kind of system.</summary>
/// <param name="Place">The steps to its part, such as the third of the nodes; none for the result itself.</param>
/// <param name="Field">Its name in that part.</param>
/// <param name="Aspect">Whether it is the field's value, or one of several numbers.</param>
/// <param name="Element">Which of those numbers, from 0.</param>
internal sealed record FigureKey(
    IReadOnlyList<(string Group, int? Index)> Place,
    string Field,
    FigureAspect Aspect = FigureAspect.Value,
    int Element = 0
);
