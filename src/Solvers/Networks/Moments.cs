namespace Surrogate.Solvers;

/// <summary>The first three raw moments of a time.</summary>
internal readonly record struct Moments(double First, double Second, double Third)
{
    public double Variance => Math.Max(0, Second - First * First);

    public double Scv => Variance / (First * First);

    public double ThirdCumulant => Third - 3 * First * Second + 2 * First * First * First;

    public static Moments Of(Distribution distribution) =>
        new(distribution.Mean, distribution.SecondMoment, distribution.ThirdMoment);

    public static Moments OfConstant(double time) => new(time, time * time, time * time * time);

    public static Moments FromCumulants(double mean, double variance, double third) =>
        new(mean, variance + mean * mean, third + 3 * mean * variance + mean * mean * mean);

    /// <summary>With <c>+</c>, this mixes distributions.</summary>
    public static Moments operator *(double share, Moments time) =>
        new(share * time.First, share * time.Second, share * time.Third);

    public static Moments operator +(Moments a, Moments b) =>
        new(a.First + b.First, a.Second + b.Second, a.Third + b.Third);

    /// <summary>Of this time followed by an independent one.</summary>
    public Moments Then(Moments next) =>
        new(
            First + next.First,
            Second + 2 * First * next.First + next.Second,
            Third + 3 * Second * next.First + 3 * First * next.Second + next.Third
        );

    /// <summary>Of this time multiplied by <paramref name="factor"/>.</summary>
    public Moments Stretched(double factor) =>
        new(First * factor, Second * factor * factor, Third * factor * factor * factor);

    public double[] ToArray() => [First, Second, Third];
}
