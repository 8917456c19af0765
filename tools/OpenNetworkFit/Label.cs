using System.Text.Json;
using System.Text.Json.Serialization;

namespace Surrogate.OpenNetworkFit;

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
internal sealed record Label(long Number, StopLabel[] Stops, ClassLabel[] Classes)
{
    private static readonly JsonSerializerOptions Format = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    [JsonIgnore]
    public OpenNetwork Network => field ??= RandomNetworks.Draw(Number);

    /// <summary>
    /// Simulates to a precision, within a budget of visits. Null for a network that is unstable, or where a class never
    /// ends.
    /// </summary>
    public static Label? Simulate(long number, double precision, double visits)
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

    public static Label[] Read(string file) =>
        [.. File.ReadLines(file).Select(line => JsonSerializer.Deserialize<Label>(line, Format)!)];

    public string ToJson() => JsonSerializer.Serialize(this, Format);

    private static ClassLabel OfClass(OpenClassMetrics metrics) =>
        new(
            metrics.LossProbability!.Value,
            [.. metrics.ResponseMoments!],
            [.. FieldNames.Percentiles.Select(percentile => metrics[percentile.Field]!.Value)],
            metrics.ReachOf(FieldNames.MeanResponse)
        );
}
