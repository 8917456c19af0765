using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Surrogate.Solvers;
using static Surrogate.Inference.FusedMath;

namespace Surrogate.Inference.FeatureSets.V1;

/// <summary>
/// Eight weighted gamma distributions of shape 1 or more. Wilson and Hilferty's cube root makes each nearly normal, and
/// a correction, fitted by least squares to the exact function, brings percentiles from the median up within 0.03%.
/// </summary>
internal readonly struct GammaLanes
{
    private readonly Vector256<float> slope;
    private readonly Vector256<float> intercept;
    private readonly Vector256<float> logMeanRoot;
    private readonly Vector256<float> c0;
    private readonly Vector256<float> c1;
    private readonly Vector256<float> c2;
    private readonly Vector256<float> c3;
    private readonly Vector256<float> c4;
    private readonly Vector256<float> ofLog;

    public GammaLanes(Vector256<float> weight, Vector256<float> mean, Vector256<float> variance)
    {
        Weight = weight;
        var cv = Vector256.ClampNative(Vector256.Sqrt(variance) / mean, Vector256.Create(1e-4f), Vector256<float>.One);
        logMeanRoot = VectorMath.Log(mean) / 3;
        slope = VectorMath.Exp(-logMeanRoot) * 3 / cv;
        intercept = cv / 3 - Vector256.Create(3f) / cv;
        c0 = Series(cv, -0.00873831f, 0.0523857f, 0.0604107f);
        c1 = Series(cv, -0.0167807f, -0.328092f, 0.0314684f);
        c2 = Series(cv, 0.00717688f, -0.0389183f, 0.0727442f);
        c3 = Series(cv, 0.000470416f, 0.0366201f, -0.036343f);
        c4 = Series(cv, 0.0016529f, -0.00878746f, 0.00697246f);
        ofLog = Series(cv, 0.832588f, 0.136577f, -0.183126f);
    }

    public Vector256<float> Weight { get; }

    /// <summary>
    /// The probability of exceeding a time, given as its cube root and that root's logarithm. Not weighted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> Survival(Vector256<float> root, Vector256<float> logRoot)
    {
        var z = Fma(root, slope, intercept);
        var near = Vector256.ClampNative(z, Vector256.Create(-5f), Vector256.Create(5f));
        z += Fma(Fma(Fma(Fma(c4, near, c3), near, c2), near, c1), near, Fma(ofLog, logRoot - logMeanRoot, c0));

        // The normal tail, by Abramowitz and Stegun's 26.2.19.
        var size = Vector256.MinNative(Vector256.Abs(z), Vector256.Create(8f));
        var sum = Fma(
            Fma(Vector256.Create(5.383e-6f), size, Vector256.Create(4.88906e-5f)),
            size,
            Vector256.Create(3.80036e-5f)
        );
        sum = Fma(Fma(sum, size, Vector256.Create(3.2776263e-3f)), size, Vector256.Create(0.0211410061f));
        sum = Fma(Fma(sum, size, Vector256.Create(0.049867347f)), size, Vector256<float>.One);
        sum *= sum;
        sum *= sum;
        sum *= sum;
        var tail = Vector256.Create(0.5f) / (sum * sum);
        return Vector256.ConditionalSelect(
            Vector256.LessThan(z, Vector256<float>.Zero),
            Vector256<float>.One - tail,
            tail
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Series(Vector256<float> cv, float second, float third, float fourth) =>
        cv * cv * Fma(Fma(cv, Vector256.Create(fourth), Vector256.Create(third)), cv, Vector256.Create(second));
}
