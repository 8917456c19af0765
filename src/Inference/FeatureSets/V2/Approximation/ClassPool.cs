using System.Runtime.Intrinsics;

namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// Some classes taken as one. Every member is a sum weighted by share of arrivals, in units of the mean service.
/// </summary>
internal struct ClassPool
{
    public double Share;
    public double Work;
    public double Second;
    public double Third;
    public double JoinedShare;
    public double JoinedWork;

    /// <summary>The joining work of those who may leave.</summary>
    public double ImpatientWork;

    /// <summary>That work over the arrivals that its patience lasts, where a patience can end at any time.</summary>
    public double Leaving;

    /// <summary>That work over the square of those arrivals, as a deadline acts like a buffer.</summary>
    public double Deadlines;

    /// <summary>The work done within each of <see cref="Windows"/> of starting, and the rest.</summary>
    public Vector256<float> Early;
    public Vector256<float> Late;

    public const float FirstWindow = 1 / 64f;

    public static Vector256<float> Windows => Vector256.Create(FirstWindow, 1 / 16f, 1 / 4f, 1, 4, 16, 64, 256);

    public readonly double Mean => Share > 0 ? Work / Share : 0;

    public readonly double Scv => Share > 0 ? Math.Max(0, Second * Share / (Work * Work) - 1) : 0;

    /// <summary>How far the third moment exceeds the least that the first two allow.</summary>
    public readonly double TailWeight => Share > 0 ? Math.Max(0, Third * Work / (Second * Second) - 1) : 0;

    public readonly Vector256<float> LateOverEarly => Share > 0 ? Late / Early : default;

    public void Add(in ClassPool other)
    {
        Share += other.Share;
        Work += other.Work;
        Second += other.Second;
        Third += other.Third;
        JoinedShare += other.JoinedShare;
        JoinedWork += other.JoinedWork;
        ImpatientWork += other.ImpatientWork;
        Leaving += other.Leaving;
        Deadlines += other.Deadlines;
        Early += other.Early;
        Late += other.Late;
    }
}
