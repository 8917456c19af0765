namespace Surrogate.Application;

/// <summary>
/// Gives a template's point its figures: exactly where that is quick, else by simulation. As for the queue's datasets,
/// a run grows only in proportion to its error, which spends a budget best on the mean error.
/// </summary>
/// <param name="template">What the points stand for.</param>
/// <param name="customers">The shortest simulation.</param>
internal sealed class PointLabeller(SystemTemplate template, long customers)
{
    private const int HeldOutFactor = 6;
    private const int LongestFactor = 12;
    private const int PilotDivisor = 2;

    // A system that changes slowly may get this many shortest runs, or its start would show in the label.
    private const int SlowestFactor = 96;

    // The relative error at which the shortest run is long enough.
    private const double EnoughError = 0.02;

    // A share's error is set against this where the share is smaller, or a rare loss would take every run to its limit.
    private const double SmallShare = 0.05;

    // A run this many times shorter than its system needs says too little, even with its error widened.
    private const double MostShortfall = 10;

    /// <summary>A system that is unstable or invalid gets a label that says so.</summary>
    public PointLabel Label(double[] point, bool isHeldOut, ulong seed, CancellationToken token)
    {
        LoadedSystem? system = null;
        try
        {
            system = TemplateSystems.Of(template).Build(point);
            var exact = system.IsStable ? system.SolveQuickly(token) : null;
            var result = exact is not null && IsWhole(exact) ? exact : Simulate(system, isHeldOut, seed, token);
            double shortfall = result.CustomersNeeded / Math.Max(1, result.CustomersSimulated);
            if (shortfall > MostShortfall)
            {
                string needed = Require.Show(result.CustomersNeeded);
                return Failed(PointLabel.Unsettled, $"it changes so slowly that a run needs {needed} customers");
            }

            var readings = Read(result);
            return new(
                result.Method == Methods.Exact ? Methods.Exact : Methods.Simulation,
                result.CustomersSimulated,
                system.Load ?? double.NaN,
                Values(readings),
                [.. readings.Select(reading => ErrorOf(reading) * Math.Sqrt(Math.Max(1, shortfall)))],
                Values(Read(Approximate(system, token))),
                Problem: null
            );
        }
        catch (Exception error) when (error is InputException or ConvergenceException)
        {
            bool isUnstable = system is { IsStable: false } || error is InputException { IsInstability: true };
            return Failed(isUnstable ? PointLabel.Unstable : PointLabel.Invalid, error.Message);
        }

        PointLabel Failed(string outcome, string problem) =>
            PointLabel.Failed(outcome, problem, system?.Load ?? double.NaN, template.Learn.Count);
    }

    private static double[] Values(Reading?[] readings) => [.. readings.Select(each => each?.Value ?? double.NaN)];

    // A 95% interval reaches about two standard errors each way. A short run's percentile has a far upper end, which
    // says that the tail is unknown rather than how noisy the estimate is, so the ends count by their geometric mean.
    private static double ErrorOf(Reading? reading) =>
        reading is not var (value, interval) ? double.NaN
        : interval is not var (low, high) ? 0
        : low < value && value < high ? Math.Sqrt((value - low) * Math.Min(high - value, 4 * (value - low))) / 2
        : (Math.Min(high, low + value + 1) - low) / 4;

    private static SystemResult? Approximate(LoadedSystem system, CancellationToken token)
    {
        try
        {
            return system.Approximate(token);
        }
        catch (Exception error) when (error is InputException or ConvergenceException)
        {
            return null;
        }
    }

    private Reading?[] Read(SystemResult? result) =>
        result?.ToParts() is var parts ? [.. template.Learn.Select(learned => parts?[learned.Key])] : [];

    private bool IsWhole(SystemResult exact) =>
        exact.Method == Methods.Exact
        && !Read(exact).Contains(null)
        && !template.Learn.Any(learned => exact.Approximate.Contains(learned.Field));

    // The length follows from a pilot, and not from the run itself: one that stopped when it looked calm would be too
    // calm.
    private SystemResult Simulate(LoadedSystem system, bool isHeldOut, ulong seed, CancellationToken token)
    {
        SystemResult Run(double length, int stream) =>
            system
                .Simulate(
                    new()
                    {
                        Customers = (long)Math.Ceiling(length),
                        Seed = ScalarRandom.Substream(seed, stream),
                        Threads = 1,
                    },
                    token
                )
                .Result;

        // A costly customer, such as a job that forks, also says more than a plain one.
        double unit = customers / Math.Sqrt(system.CustomerCost);
        double shortest = isHeldOut ? HeldOutFactor * unit : unit;
        double Settling(SystemResult seen) => Math.Min(seen.CustomersNeeded / 2, SlowestFactor * unit);

        var pilot = Run(unit / PilotDivisor, 0);
        double error = RelativeError(pilot) * Math.Sqrt(Math.Max(pilot.CustomersSimulated, unit / PilotDivisor) / unit);
        double length = Math.Max(shortest * Math.Clamp(error / EnoughError, 1, LongestFactor), Settling(pilot));
        var result = Run(length, 1);
        return Settling(result) > 3 * length ? Run(Settling(result), 2) : result;
    }

    // The geometric mean over the figures, so that one near 0 does not decide alone.
    private double RelativeError(SystemResult result) =>
        Math.Exp(
            Read(result)
                .Zip(
                    template.Learn,
                    (reading, learned) =>
                        Math.Log(ErrorOf(reading) / Math.Max(reading?.Value ?? 0, learned.IsShare ? SmallShare : 0))
                )
                .Where(double.IsFinite)
                .DefaultIfEmpty(double.NegativeInfinity)
                .Average()
        );
}
