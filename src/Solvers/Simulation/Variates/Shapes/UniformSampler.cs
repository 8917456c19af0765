using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Solvers;

internal sealed class UniformSampler(UniformShape uniform, ScalarRandom scalar) : TimeSampler
{
    private VectorRandom stream = new(scalar);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Fill(Span<double> times)
    {
        var random = stream;
        var least = Vector256.Create(uniform.Least);
        double width = uniform.Most - uniform.Least;
        var vectors = MemoryMarshal.Cast<double, Vector256<double>>(times);
        for (int i = 0; i < vectors.Length; i += 2)
        {
            var shares = random.Uniform();
            vectors[i] = least + Vector256.WidenLower(shares) * width;
            vectors[i + 1] = least + Vector256.WidenUpper(shares) * width;
        }

        stream = random;
    }

    public override double Residual() =>
        scalar.Uniform() * Math.Sqrt(scalar.Uniform(uniform.Least * uniform.Least, uniform.Most * uniform.Most));
}
