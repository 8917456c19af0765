namespace Surrogate.Inference;

/// <summary>
/// A listener to progress that also wants to know, before a long fallback starts, how long it will take.
/// </summary>
internal interface IForewarned
{
    /// <param name="activity">Such as "Simulating".</param>
    /// <param name="seconds">A rough estimate, for one core.</param>
    void Expect(string activity, double seconds);
}
