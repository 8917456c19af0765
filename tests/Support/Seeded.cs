using CsCheck;

namespace Surrogate;

/// <summary>Property tests that draw the same cases on every run.</summary>
internal static class Seeded
{
    // CsCheck's own Sample fixes only the first case by its seed.
    public static IEnumerable<T> Draw<T>(this Gen<T> generator, int count, uint seed = 1)
    {
        var random = new PCG(seed, seed);
        for (int i = 0; i < count; i++)
        {
            yield return generator.Generate(random, null, out _);
        }
    }

    public static Gen<double> Uniform(double low, double high) =>
        Gen.Int[0, 1 << 30].Select(i => low + (high - low) * i / (1 << 30));

    public static Gen<double> LogUniform(double low, double high) =>
        Uniform(Math.Log(low), Math.Log(high)).Select(Math.Exp);
}
