namespace Surrogate.Solvers;

/// <summary>
/// How the classes of a sampled system differ from the first to the last. Model files store these numbers.
/// </summary>
internal enum ClassProfile
{
    Random,
    Linear,
    Geometric,
}

internal static class ClassProfiles
{
    /// <summary>
    /// The value of class <paramref name="index"/> of <paramref name="count"/>. No ratio leads from 0, so that is
    /// linear.
    /// </summary>
    public static double Along(this ClassProfile profile, double first, double last, int index, int count)
    {
        double place = index / Math.Max(1.0, count - 1);
        return profile == ClassProfile.Geometric && first > 0 && last > 0
            ? first * Math.Pow(last / first, place)
            : double.Lerp(first, last, place);
    }
}
