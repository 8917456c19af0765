using System.Runtime.Intrinsics;
using Surrogate.Solvers;

namespace Surrogate.Inference.FeatureSets.V1;

/// <summary>
/// Some classes taken as one. Every member is a sum weighted by share of arrivals, in units of the mean service.
/// </summary>
/// <param name="Share">Of all arrivals.</param>
/// <param name="Work">The first moment of service.</param>
/// <param name="Second">The second.</param>
/// <param name="Third">The third.</param>
/// <param name="JoinedShare">The share that joins a queue.</param>
/// <param name="JoinedWork">The work that it brings.</param>
/// <param name="Discounted">
/// (1 - Laplace transform) / s at each of <see cref="Points"/>: the work done within about 1 / s of starting.
/// </param>
internal readonly record struct ServicePool(
    double Share,
    double Work,
    double Second,
    double Third,
    double JoinedShare,
    double JoinedWork,
    Vector256<float> Discounted
)
{
    public static Vector256<float> Points => Vector256.Create(1 / 64f, 1 / 16f, 1 / 4f, 1, 4, 16, 64, 256);

    public double Mean => Share > 0 ? Work / Share : 0;

    public double Scv => Share > 0 ? Math.Max(0, Second * Share / (Work * Work) - 1) : 0;

    /// <summary>How far the third moment exceeds the least that the first two allow.</summary>
    public double TailWeight => Share > 0 ? Math.Max(0, Third * Work / (Second * Second) - 1) : 0;

    public static ServicePool operator +(ServicePool a, ServicePool b) =>
        new(
            a.Share + b.Share,
            a.Work + b.Work,
            a.Second + b.Second,
            a.Third + b.Third,
            a.JoinedShare + b.JoinedShare,
            a.JoinedWork + b.JoinedWork,
            a.Discounted + b.Discounted
        );

    public static ServicePool Of(QueueSystem system, int k)
    {
        var distribution = (ErlangMixture)system.Classes[k].Service;
        double unit = system.MeanService;
        double share = system.Rates[k] / system.TotalRate;
        double join = system.Classes[k].JoinProbability(0);
        double work = share * distribution.Mean / unit;
        var discounted =
            Discount(distribution.ShortMean / unit, distribution.Order) * (float)(share * (1 - distribution.LongShare))
            + Discount(distribution.LongMean / unit, distribution.Order) * (float)(share * distribution.LongShare);
        double second = share * distribution.SecondMoment / (unit * unit);
        double third = share * distribution.ThirdMoment / (unit * unit * unit);
        return new(share, work, second, third, share * join, work * join, discounted);
    }

    /// <summary>
    /// The index of dispersion of a busy server's completions, over about <paramref name="horizon"/> of them.
    /// </summary>
    public double Dispersion(double horizon)
    {
        double place = Math.Clamp(Math.Log2(64 / horizon) / 2, -1, 6.999);
        int index = (int)Math.Floor(place);
        return double.Lerp(index < 0 ? Scv : DispersionAt(index), DispersionAt(index + 1), place - index);
    }

    // Short series stand in where a float would cancel.
    private static Vector256<float> Discount(double mean, int order)
    {
        var one = Vector256<float>.One;
        var small = Vector256.Create(0.03f);
        var exponent = Points * (float)mean;
        if (order > 0)
        {
            var x = exponent / order;
            exponent *= Vector256.ConditionalSelect(
                Vector256.LessThan(x, small),
                one - x * (one / 2 - x * (one / 3 - x / 4)),
                VectorMath.Log(one + x) / x
            );
        }

        var series = exponent * (one - exponent * (one / 2 - exponent * (one / 6 - exponent / 24)));
        return Vector256.ConditionalSelect(Vector256.LessThan(exponent, small), series, one - VectorMath.Exp(-exponent))
            / Points;
    }

    private double DispersionAt(int index) =>
        Math.Max(0, 2 / Points[index] * (Share / Discounted[index] - Share / Work) - 1);
}
