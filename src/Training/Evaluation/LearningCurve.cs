using Surrogate.DataGen;

namespace Surrogate.Training;

internal static class LearningCurve
{
    /// <summary>
    /// About how many systems would divide an error by a factor: at least twice as many, to two digits.
    /// </summary>
    /// <param name="labelled">The systems that gave the error.</param>
    /// <param name="factor">Above 1.</param>
    /// <param name="power">The error falls as this power of the number of systems.</param>
    public static long SystemsFor(int labelled, double factor, double power)
    {
        double systems = labelled * Math.Max(2, Math.Pow(factor, 1 / power));
        double unit = Math.Pow(10, Math.Floor(Math.Log10(Math.Min(systems, DatasetGenerator.MostSystems))) - 1);
        return (long)Math.Min(DatasetGenerator.MostSystems, Math.Ceiling(systems / unit) * unit);
    }
}
