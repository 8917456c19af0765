namespace Surrogate.Solvers;

/// <summary>A histogram's layout for times near a typical one, in bins under 1.6% wide.</summary>
/// <param name="typical">Such as the mean service.</param>
internal readonly struct TimeBins(double typical)
{
    public const int Count = Octaves << BitsPerOctave;

    private const int BitsPerOctave = 6;
    private const int Octaves = 40;
    private const int OctavesBelow = 16;
    private const int Shift = 52 - BitsPerOctave;

    private readonly long first = BitConverter.DoubleToInt64Bits(Math.ScaleB(typical, -OctavesBelow)) >> Shift;

    public int IndexOf(double time) =>
        (int)Math.Clamp((BitConverter.DoubleToInt64Bits(time) >> Shift) - first, 0, Count - 1);

    /// <summary>The time that a share of those counted stay within, taking each bin as evenly filled.</summary>
    public double Quantile(ReadOnlySpan<double> counts, double total, double level)
    {
        double left = level * total;
        int bin = 0;
        for (; bin < Count - 1 && counts[bin] < left; bin++)
        {
            left -= counts[bin];
        }

        return double.Lerp(Edge(bin), Edge(bin + 1), counts[bin] > 0 ? left / counts[bin] : 0);
    }

    private double Edge(int bin) => BitConverter.Int64BitsToDouble((first + bin) << Shift);
}
