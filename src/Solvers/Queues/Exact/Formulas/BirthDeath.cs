using System.Numerics;

namespace Surrogate.Solvers;

/// <summary>
/// One Poisson class with exponential service. Weights are in logarithms, relative to the state with every server busy
/// and nobody waiting. Past the join list they are geometric and summed by formula, so the buffer's length costs
/// nothing.
/// </summary>
internal static class BirthDeath
{
    /// <summary>The log of the weight of all states with a free server, by Erlang's recursion.</summary>
    public static double LogIdleWeight(QueueSystem system)
    {
        double offered = system.Load * system.Servers;
        double weight = 0;
        double one = 1;
        double shift = 0;
        for (int busy = 1; busy <= system.Servers; busy++)
        {
            weight = (weight + one) * (busy / offered);
            if (weight > 1e100)
            {
                shift = shift + Math.Log(weight);
                one = one > 1e-100 ? one / weight : 0;
                weight = 1;
            }
        }

        return shift + Math.Log(weight);
    }

    public static QueueSolution Solve(QueueSystem system)
    {
        var only = system.Classes[0];
        double capacity = system.Capacity ?? double.PositiveInfinity;
        int listed = (int)Math.Min(only.Join.Count - 1, capacity);
        double[] logs = new double[listed + 1];
        for (int waiting = 0; waiting < listed; waiting++)
        {
            logs[waiting + 1] = logs[waiting] + Math.Log(system.Load * only.Join[waiting]);
        }

        // The run of lengths from the list's end to just below the capacity.
        double runLength = capacity - listed;
        double runJoin = only.Join[^1];
        double growth = runLength > 0 ? Math.Log(system.Load * runJoin) : 0;
        double runSum = runLength > 0 ? RunTransform(growth, runLength, 0).Real : 0;
        double logRun = logs[^1] + Math.Log(runSum) + (growth > 0 ? (runLength - 1) * growth : 0);
        double logFull = logs[^1] + runLength * growth;
        double logIdle = LogIdleWeight(system);
        double peak = Math.Max(Math.Max(logs.Max(), logIdle), Math.Max(logRun, logFull));

        double run = Math.Exp(logRun - peak);
        double lost = Math.Exp(logFull - peak) + run * (1 - runJoin);
        double runJoins = run * runJoin;
        double delayed = runJoins;
        double services = runLength > 0 ? runJoins * (listed + 1 + RunMean(growth, runLength)) : 0;
        double[] joins = new double[listed];
        for (int waiting = 0; waiting < listed; waiting++)
        {
            double weight = Math.Exp(logs[waiting] - peak);
            joins[waiting] = weight * only.Join[waiting];
            lost += weight * (1 - only.Join[waiting]);
            delayed += joins[waiting];
            services += joins[waiting] * (waiting + 1);
        }

        double served = delayed + Math.Exp(logIdle - peak);
        double gap = only.Service.Mean / system.Servers;
        Complex Wait(Complex s)
        {
            Complex logStep = -ComplexMath.Log1P(s * gap);
            Complex step = Complex.Exp(logStep);
            Complex sum = runJoins > 0 ? runJoins / runSum * RunTransform(growth, runLength, logStep) : 0;
            for (int waiting = listed - 1; waiting >= 0; waiting--)
            {
                sum = sum * step + joins[waiting];
            }

            return sum * step / delayed;
        }

        return new([new(lost / (lost + served), delayed / served, services * gap / served)], _ => [Wait], null);
    }

    /// <summary>
    /// Of the number in the system, for any classes that share one exponential service or never wait.
    /// </summary>
    public static double[] Distribution(QueueSystem system)
    {
        int servers = system.Servers;
        int longest = system.Classes.Max(c => c.Join.Count);
        int? capacity = system.Capacity;
        double offered = system.Load * servers;
        double peak = 0;
        double growth = 0;
        List<double> logs = [0];
        for (int present = 0; present - servers != capacity; present++)
        {
            int waiting = present - servers;
            if (waiting < 0)
            {
                growth = Math.Log(offered / (present + 1));
            }
            else if (waiting < longest)
            {
                growth = Math.Log(system.Load * JoiningShare(system, waiting));
            }
            else if (
                capacity is null
                && Math.Exp(logs[^1] - peak) < QueueSolution.NegligibleTail * (Math.Exp(-growth) - 1)
            )
            {
                break;
            }

            logs.Add(
                logs.Count < QueueSolution.LongestDistribution
                    ? logs[^1] + growth
                    : throw QueueSolution.DistributionTooLong()
            );
            peak = Math.Max(peak, logs[^1]);
        }

        double total = logs.Sum(log => Math.Exp(log - peak));
        return [.. logs.Select(log => Math.Exp(log - peak) / total)];
    }

    private static double JoiningShare(QueueSystem system, int waiting) =>
        system.Classes.Select((c, k) => system.Rates[k] * c.JoinProbability(waiting)).Sum() / system.TotalRate;

    // The sum of exp(j (growth + logStep)) for j below count, over the largest exp(j growth).
    private static Complex RunTransform(double growth, double count, Complex logStep)
    {
        Complex rising = logStep + Math.Min(growth, 0);
        Complex falling = -Math.Max(growth, 0);
        var (larger, gap) = rising.Real > falling.Real ? (rising, falling - rising) : (falling, rising - falling);
        return double.IsInfinity(count)
            ? -1 / ComplexMath.ExpM1(gap)
            : Complex.Exp((count - 1) * larger)
                * (gap == 0 ? count : ComplexMath.ExpM1(count * gap) / ComplexMath.ExpM1(gap));
    }

    // The mean of j below count, under weights exp(j growth).
    private static double RunMean(double growth, double count) =>
        Math.Abs(count * growth) < 1e-2
            ? (count - 1) / 2 + (count * count - 1) * growth / 12 - (Math.Pow(count, 4) - 1) * Math.Pow(growth, 3) / 720
            : 1 / ComplexMath.ExpM1(-growth).Real
                - (-count * growth > 700 ? 0 : count / ComplexMath.ExpM1(-count * growth).Real);
}
