using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Surrogate.Inference.FusedMath;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// The typical error of a wait's log quantiles. Its own logarithm is linear between the normal scores -2, 0, 2 and 4.
/// </summary>
internal readonly struct CurveScatter(ReadOnlySpan<float> outputs)
{
    private readonly float first = outputs[Outputs.CurveScatter];
    private readonly float second = outputs[Outputs.CurveScatter + 1];
    private readonly float third = outputs[Outputs.CurveScatter + 2];
    private readonly float fourth = outputs[Outputs.CurveScatter + 3];

    /// <summary>The output below a score's place among the four, and how far it is to the next.</summary>
    public static (int Output, float Share) PlaceOf(double score)
    {
        float place = Math.Clamp((float)(score + 2) / 2, 0, 2.999f);
        return (Outputs.CurveScatter + (int)place, place - (int)place);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> At(Vector256<float> scores)
    {
        var low = Fma(Vector256.ClampNative(scores, All(-2), All(0)), All((second - first) / 2), All(second));
        var middle = Vector256.ClampNative(scores, All(0), All(2)) * ((third - second) / 2);
        var high = Fma(Vector256.ClampNative(scores - All(2), All(0), All(2)), All((fourth - third) / 2), middle);
        return ExpWithin(Vector256.ClampNative(low + high, All(-9), All(2)));
    }
}
