using Surrogate.Solvers;

namespace Surrogate.DataGen.OpenNetworks;

/// <summary>What a simulation saw of one class at one node.</summary>
internal sealed record StopLabel(
    int Class,
    int Node,
    double Started,
    double Delayed,
    double Wait,
    double SquaredWait,
    double Tried,
    double Lost
);

/// <summary>
/// What a simulation saw of a class from entry to exit; <paramref name="Reach"/> is that of its mean's interval.
/// </summary>
internal sealed record ClassLabel(double Loss, double[] Moments, double[] Percentiles, double Reach);

/// <summary>
/// A random network's simulated figures. The last of <paramref name="Classes"/> is all of them together.
/// </summary>
internal sealed record NetworkLabel(long Number, StopLabel[] Stops, ClassLabel[] Classes)
{
    public OpenNetwork Network => field ??= RandomNetworks.Draw(Number);

    /// <summary>
    /// Labels the networks to fit on, or other ones, more precisely, to assess on. A fifth or so are regular ones.
    /// </summary>
    /// <param name="heldOut">Which of the two sets.</param>
    /// <param name="count">How many networks; by default 6,600, or 500 held out.</param>
    /// <param name="token">Stops the work.</param>
    public static IEnumerable<NetworkLabel> SimulateSet(bool heldOut, int? count, CancellationToken token)
    {
        int first = heldOut ? 1_000_000 : 0;
        int all = count ?? (heldOut ? 500 : 6600);
        int regular = heldOut ? all / 5 : all * 8 / 33;
        return Enumerable
            .Range(first, all - regular)
            .Concat(Enumerable.Range(first, regular).Select(number => -1 - number))
            .AsParallel()
            .AsOrdered()
            .WithCancellation(token)
            .Select(number => heldOut ? Simulate(number, 0.01, 6e6) : Simulate(number, 0.03, 1e6))
            .OfType<NetworkLabel>();
    }

    /// <summary>
    /// Simulates to a precision, within a budget of visits. Null for a network that is unstable, or where a class never
    /// ends.
    /// </summary>
    public static NetworkLabel? Simulate(long number, double precision, double visits)
    {
        var network = RandomNetworks.Draw(number);
        long budget = (long)(visits * network.Rate / network.Routes.Sum(route => route.Offered.Sum()));
        try
        {
            var options = new SimulationOptions
            {
                Seed = (ulong)number,
                Threads = 1,
                Customers = budget,
                Precision = precision,
            };
            var (run, _) = OpenNetworkSimulator.Run(network, options, default);
            var result = run.ToResult();
            var sums = run.Sums;
            var stops = run.Model.Stops.Select(stop => new StopLabel(
                stop.Class,
                stop.Node,
                sums.Total(stop.Started),
                sums.Share(stop.Delayed, stop.Started).Value,
                sums.Ratio(stop.Wait, stop.Started).Value,
                sums.Ratio(stop.SquaredWait, stop.Started).Value,
                sums.Total(stop.Tried),
                sums.Share(stop.Lost, stop.Tried).Value
            ));
            return result.Classes.All(one => one.MeanResponse is not null)
                ? new(number, [.. stops], [.. result.Classes.Append(result.Overall).Select(OfClass)])
                : null;
        }
        catch (InputException error) when (error.IsInstability)
        {
            return null;
        }
    }

    private static ClassLabel OfClass(OpenClassMetrics metrics) =>
        new(
            metrics.LossProbability!.Value,
            [.. metrics.ResponseMoments!],
            [.. FieldNames.Percentiles.Select(percentile => metrics[percentile.Field]!.Value)],
            metrics.ReachOf(FieldNames.MeanResponse)
        );
}
