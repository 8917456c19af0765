namespace Surrogate.Solvers;

/// <summary>
/// Mean value analysis at one population, as a fixed point. An arrival sees the network's own means, less its share of
/// its chain (Schweitzer), and a lower priority is also slowed by the higher ones' load (Bryant, Krzesinski and
/// Teunissen).
/// </summary>
internal sealed class ApproximateMva
{
    private const double Tolerance = 1e-9;
    private const double Damping = 0.5;

    // The least capacity that higher priorities are taken to leave, which keeps a starved class's figures finite.
    private const double LeastFree = 1e-12;

    private readonly ClosedModel model;
    private readonly Stop[] stops;
    private readonly double[] numbers;
    private readonly double[] times;
    private readonly double[] rates;
    private readonly CustomerGroup[] own;
    private readonly double[][] inRegion;
    private readonly double[] regionTotals;
    private readonly SharedCapacity[] capacities;

    private ApproximateMva(ClosedModel model)
    {
        this.model = model;
        stops = model.Stops;
        numbers = new double[stops.Length];
        times = [.. stops.Select(stop => stop.Service.Mean)];
        rates = new double[model.Chains.Length];
        own = new CustomerGroup[rates.Length];
        inRegion = [.. model.Network.Regions.Select(_ => new double[rates.Length])];
        regionTotals = new double[inRegion.Length];
        capacities = Array.ConvertAll(model.Stations, station => new SharedCapacity(station));
        Move(damping: 1);
    }

    /// <exception cref="ConvergenceException">The work ran out.</exception>
    public static AnalyticSolution Solve(ClosedModel model, Work work)
    {
        var state = new ApproximateMva(model);
        state.Iterate(Tolerance, double.PositiveInfinity, work);
        state.Move(damping: 1);
        var solution = new AnalyticSolution(model);
        solution.SetCycleRates(r => state.rates[r]);
        state.numbers.Select(number => (Bounded)number).ToArray().CopyTo(solution.Numbers, 0);
        return solution;
    }

    /// <summary>The mean number at each stop after a bounded effort, for a simulation to start from.</summary>
    public static double[] Guess(ClosedModel model, Work work)
    {
        var state = new ApproximateMva(model);
        state.Iterate(1e-6, 1e-7 * (model.Customers + 1000.0), work);
        return state.numbers;
    }

    private void Iterate(double tolerance, double seconds, Work work)
    {
        for (double change = 1, limit = work.Spent + seconds; change > tolerance && work.Spent < limit; )
        {
            change = Improve(work);
        }
    }

    private double Improve(Work work)
    {
        work.Spend(4e-8 * stops.Length);
        for (int g = 0; g < inRegion.Length; g++)
        {
            Array.Clear(inRegion[g]);
            regionTotals[g] = 0;
        }

        for (int s = 0; s < stops.Length && inRegion.Length > 0; s++)
        {
            if (model.Stations[stops[s].Node].Region is >= 0 and var g)
            {
                inRegion[g][stops[s].Chain] += numbers[s];
                regionTotals[g] += numbers[s];
            }
        }

        foreach (var station in model.Stations)
        {
            if (!station.IsDelay)
            {
                UpdateTimes(station, work);
            }
        }

        return Move(Damping) is var change && double.IsFinite(change)
            ? change
            : throw new ConvergenceException("The approximation diverged. Use simulate.");
    }

    // Little's law, for each chain and then each stop. Gives the largest relative change.
    private double Move(double damping)
    {
        Span<double> cycles = stackalloc double[rates.Length];
        for (int s = 0; s < stops.Length; s++)
        {
            cycles[stops[s].Chain] += stops[s].Visits * times[s];
        }

        double change = 0;
        for (int r = 0; r < rates.Length; r++)
        {
            rates[r] = double.Lerp(rates[r], model.Population[r] / cycles[r], damping);
        }

        for (int s = 0; s < stops.Length; s++)
        {
            double next = model.Population[stops[s].Chain] / cycles[stops[s].Chain] * stops[s].Visits * times[s];
            change = Math.Max(change, Math.Abs(next - numbers[s]) / (next + 1e-6));
            numbers[s] = double.Lerp(numbers[s], next, damping);
        }

        return change;
    }

    private void UpdateTimes(Station station, Work work)
    {
        Span<CustomerGroup> higherOwn = station.Lanes > 1 ? new CustomerGroup[rates.Length] : default;
        CustomerGroup higher = default;
        for (int lane = 0; lane < station.Lanes; lane++)
        {
            CustomerGroup equal = default;
            foreach (int s in station.Stops)
            {
                own[stops[s].Chain] = default;
            }

            foreach (int s in station.Stops)
            {
                var crowd = station.Lane(s) == lane ? CrowdAt(s, station) : default;
                equal = equal.Plus(crowd);
                own[stops[s].Chain] = own[stops[s].Chain].Plus(crowd);
            }

            foreach (int s in station.Stops)
            {
                if (station.Lane(s) == lane)
                {
                    int r = stops[s].Chain;
                    double self = -1.0 / model.Population[r];
                    times[s] = Time(
                        s,
                        station,
                        equal.Plus(own[r], self),
                        lane == 0 ? default : higher.Plus(higherOwn[r], self),
                        work
                    );
                }
            }

            higher = higher.Plus(equal);
            for (int i = 0; i < station.Stops.Length && station.Lanes > 1; i++)
            {
                int s = station.Stops[i];
                higherOwn[stops[s].Chain] = higherOwn[stops[s].Chain]
                    .Plus(station.Lane(s) == lane ? CrowdAt(s, station) : default);
            }
        }
    }

    private CustomerGroup CrowdAt(int s, Station station)
    {
        var service = stops[s].Service;
        var rate = rates[stops[s].Chain] * stops[s].Visits;
        double load = rate * service.Mean / RegionSpeed(station, stops[s].Chain);

        // In a line, whoever is being served has a residual service left, which is longer for a more variable
        // distribution.
        double serving = station.Seats is { } seats ? Math.Min(numbers[s], load / station.Speeds.Last * seats) : 0;
        return new(numbers[s], service.Mean * (numbers[s] + serving * (service.Scv - 1) / 2), load);
    }

    private double Time(int s, Station station, CustomerGroup equal, CustomerGroup higher, Work work)
    {
        double service = stops[s].Service.Mean;
        double others = Math.Max(0, equal.Number);
        double stretch = capacities[station.Index].Stretch(others, work);

        // Under sharing one is slowed in proportion to one's own work; in a line one waits for the others'.
        double alone = 1 / station.Speeds[1];
        double ahead = station.Seats is null || others < 1e-12 ? service : Math.Max(0, equal.Work) / others;
        double time = stretch > alone ? service * alone + ahead * (stretch - alone) : service * stretch;
        return (time + Math.Max(0, higher.Work))
            / Math.Max(LeastFree, 1 - higher.Load)
            / RegionSpeed(station, stops[s].Chain);
    }

    // At the mean number that an arrival would make it, between two whole ones.
    private double RegionSpeed(Station station, int chain)
    {
        if (station.Region is not (>= 0 and var g))
        {
            return 1;
        }

        double count = 1 + Math.Max(0, regionTotals[g] - inRegion[g][chain] / model.Population[chain]);
        var speeds = model.RegionSpeeds(station);
        return double.Lerp(speeds[(int)count], speeds[(int)count + 1], count % 1);
    }

    /// <summary>
    /// Some customers at a node: how many, the work that they have left, and the share of time that they take.
    /// </summary>
    private readonly record struct CustomerGroup(double Number, double Work, double Load)
    {
        public CustomerGroup Plus(CustomerGroup other, double times = 1) =>
            new(Number + times * other.Number, Work + times * other.Work, Load + times * other.Load);
    }
}
