using System.Numerics;
using System.Runtime.CompilerServices;

namespace Surrogate.Solvers;

/// <summary>
/// One Poisson class with exponential service and patience. With <c>x</c> services ending per mean patience while all
/// servers are busy, a request that joins at place <c>n</c> is served with probability <c>x / (x + n)</c>, after
/// exponential stages of rates <c>x + 1</c> to <c>x + n</c> per mean patience. Weights are in logarithms, as in
/// <see cref="BirthDeath"/>.
/// </summary>
internal static class ErlangA
{
    /// <summary>A queue length whose weight is this far below the greatest, in logarithms, is left out.</summary>
    private const double Negligible = 50;

    private const double SecondsPerStage = 8e-9;

    /// <summary>Why the formula does not cover a system that has patience; null if it does.</summary>
    public static string? Obstacle(QueueSystem system) =>
        !system.Arrivals.IsPoisson
        || system.Classes is not [{ Service.IsExponential: true, Patience.IsExponential: true }]
            ? "patience is exact only for one Poisson class with exponential service and "
                + "exponential patience (Erlang A)"
        : Lengths(system).Longest > Limits.Buffer
            ? $"the patience is so long that over {Limits.Buffer} requests could wait at once"
        : null;

    public static SolveCost Cost(QueueSystem system, bool percentiles)
    {
        // A long queue makes the wait a narrow peak, whose inversion takes more values.
        var (longest, spread) = Lengths(system);
        double values = percentiles ? LaplaceInverse.TypicalEvaluations * (1 + Math.Sqrt(longest - spread) / 10) : 0;
        double seconds = 1e-7 * longest + values * (5e-7 + SecondsPerStage * spread);
        return new(0, seconds + (percentiles ? ResponsePercentiles.Seconds(system) : 0), 1e5 + 32 * longest);
    }

    public static QueueSolution Solve(QueueSystem system, bool distribution, Work work)
    {
        var only = system.Classes[0];
        double patience = only.Patience!.Mean;
        double x = system.Servers * patience / only.Service.Mean;
        var logs = LogWeights(system, x);
        double logIdle = BirthDeath.LogIdleWeight(system);
        double busiest = logs.Max();
        double peak = Math.Max(busiest, logIdle);

        // Weights are relative to the busiest queue length, so that the wait has a distribution even where next to
        // nobody waits.
        double[] served = new double[logs.Count];
        double refused = 0;
        double left = 0;
        double delayed = 0;
        double waited = 0;
        double leaversWaited = 0;
        double stages = 0;
        double leaversStages = 0;
        for (int ahead = 0; ahead < logs.Count; ahead++)
        {
            double weight = Math.Exp(logs[ahead] - busiest);
            double join = ahead == system.Buffer ? 0 : only.JoinProbability(ahead);
            double place = ahead + 1;
            double joins = weight * join;
            stages += 1 / (x + place);
            leaversStages += place / (x + place);
            refused += weight * (1 - join);
            left += joins * place / (x + place);
            delayed += served[ahead] = joins * x / (x + place);
            waited += served[ahead] * stages;

            // The mean stay at this place is place / (x + place), less the part of those who are served.
            leaversWaited += joins * leaversStages / (x + place);
        }

        double scale = Math.Exp(busiest - peak);
        double allServed = scale * delayed + Math.Exp(logIdle - peak);
        double share = scale / (allServed + scale * (refused + left));
        var outcome = new ClassOutcome(
            share * (refused + left),
            scale * delayed / allServed,
            scale * waited * patience / allServed
        )
        {
            Abandon = share * left,
            Leaving = share * leaversWaited * patience * system.TotalRate,
        };
        int first = Math.Max(0, Array.FindIndex(served, weight => weight > delayed * Math.Exp(-Negligible)));
        Complex Wait(Complex s)
        {
            work.Spend(SecondsPerStage * (served.Length - first));
            var z = s * patience;
            return Mixture(served.AsSpan(first), x + first, z) * Stages(x, first, z) / delayed;
        }

        return new([outcome], _ => [Wait], distribution ? Distribution(system, logs) : null);
    }

    // Bounds on the longest queue that counts, and on how many lengths do.
    private static (double Longest, double Spread) Lengths(QueueSystem system)
    {
        var only = system.Classes[0];
        double x = system.Servers * only.Patience!.Mean / only.Service.Mean;
        double load = system.JoiningLoad;
        double tail = Negligible + Math.Sqrt(2 * Negligible * x * load);
        double mode = Math.Max(0, x * (load - 1));
        tail = load < 1 ? Math.Min(tail, 1 - Negligible / Math.Log(load)) : tail;
        double longest = Math.Min(system.Capacity ?? double.PositiveInfinity, only.Join.Count + mode + tail);
        return (longest, Math.Min(longest, only.Join.Count + 2 * tail));
    }

    private static List<double> LogWeights(QueueSystem system, double x)
    {
        var only = system.Classes[0];
        int? capacity = system.Capacity;
        List<double> logs = [0];

        // Past the join list, weights that have begun to fall keep falling.
        double peak = 0;
        double growth = 0;
        for (int waiting = 0; waiting != capacity; waiting++)
        {
            if (waiting > only.Join.Count && growth < 0 && logs[^1] < peak - Negligible)
            {
                break;
            }

            growth = Math.Log(system.Load * only.JoinProbability(waiting) * x / (x + waiting + 1));
            logs.Add(logs[^1] + growth);
            peak = Math.Max(peak, logs[^1]);
        }

        return logs;
    }

    // The sum over n of weights[n - 1] times the transform of stages of rates x + 1 to x + n, by Horner's rule.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex Mixture(ReadOnlySpan<double> weights, double x, Complex z)
    {
        double real = 0;
        double imaginary = 0;
        for (int n = weights.Length; n > 0; n--)
        {
            double rate = x + n;
            double along = rate + z.Real;
            double factor = rate / (along * along + z.Imaginary * z.Imaginary);
            double stepReal = factor * along;
            double stepImaginary = -factor * z.Imaginary;
            double sum = real + weights[n - 1];
            real = sum * stepReal - imaginary * stepImaginary;
            imaginary = sum * stepImaginary + imaginary * stepReal;
        }

        return new(real, imaginary);
    }

    // The transform of stages of rates x + 1 to x + count. It is a ratio of gamma functions, so Stirling's series gives
    // all but the first.
    private static Complex Stages(double x, int count, Complex z)
    {
        const int OneByOne = 64;
        Complex product = 1;
        for (int n = 1; n <= Math.Min(count, OneByOne); n++)
        {
            product *= (x + n) / (x + n + z);
        }

        double low = x + OneByOne + 1;
        double rest = count - OneByOne;
        return rest > 0
            ? product * Complex.Exp(Stirling(low, z) - Stirling(low + rest, z) - z * ComplexMath.Log1P(rest / low))
            : product;
    }

    // log gamma(a + z) - log gamma(a) - z log a, without cancellation where z is small beside a.
    private static Complex Stirling(double a, Complex z)
    {
        Complex u = z / a;
        Complex log = ComplexMath.Log1P(u);
        Complex excess = (1 + u) * log - u;
        if (u.Magnitude < 0.1)
        {
            excess = 0;
            for (int n = 18; n >= 2; n--)
            {
                excess = 1.0 / (n * (n - 1)) - u * excess;
            }

            excess *= u * u;
        }

        return a * excess - log / 2 + Correction(1 / (a + z)) - Correction(1 / a);

        static Complex Correction(Complex r) => r * (1.0 / 12 - r * r * (1.0 / 360 - r * r / 1260));
    }

    private static double[] Distribution(QueueSystem system, List<double> queueLogs)
    {
        double[] logs = [.. new double[system.Servers], .. queueLogs];
        for (int busy = system.Servers; busy > 0; busy--)
        {
            logs[busy - 1] = logs[busy] + Math.Log(busy / (system.Load * system.Servers));
        }

        double peak = logs.Max();
        double total = logs.Sum(log => Math.Exp(log - peak));
        int length = logs.Length;
        double droppable = system.Capacity is null ? QueueSolution.NegligibleTail * total : 0;
        for (double tail = 0; (tail += Math.Exp(logs[length - 1] - peak)) < droppable; )
        {
            length--;
        }

        // A limited buffer's distribution covers every place, as the other methods' do.
        double[] shares = new double[system.Servers + system.Capacity + 1 ?? length];
        for (int present = 0; present < length; present++)
        {
            shares[present] = Math.Exp(logs[present] - peak) / total;
        }

        return shares;
    }
}
