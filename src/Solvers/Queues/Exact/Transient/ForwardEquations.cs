namespace Surrogate.Solvers;

/// <summary>Requests that wait, by the state of those ahead of them, and what has become of them so far.</summary>
internal sealed class Cohort
{
    public StateGrid Waiting { get; set; } = new();

    /// <summary>The same weights, each times the wait so far in mean services.</summary>
    public StateGrid Waited { get; set; } = new();

    public double Started { get; set; }

    /// <summary>The sum of the waits of those that have started, in mean services.</summary>
    public double Wait { get; set; }
}

/// <summary>
/// Kolmogorov's forward equations for Poisson arrivals with exponential service and patience, by uniformisation. The
/// queue's distribution and a <see cref="Cohort"/> that it feeds are one linear system.
/// </summary>
internal sealed class ForwardEquations(QueueSystem system, double meanService, Work work)
{
    private const double JumpsPerStep = 200;
    private const int MostJumps = 340;
    private const double SecondsPerCell = 1.5e-9;

    private readonly QueueClass only = system.Classes[0];
    private readonly double serviceRate = 1 / meanService;
    private readonly double leavingRate = 1 / system.Classes[0].Patience?.Mean ?? 0;
    private readonly StateGrid[] scratch = [.. Enumerable.Range(0, 6).Select(_ => new StateGrid())];

    /// <summary>The share of arrivals that join the line, in a column at or beyond the servers.</summary>
    public double Joins(int waiting) => waiting >= system.Buffer ? 0 : only.JoinProbability(waiting);

    /// <summary>
    /// The same weights once the servers have changed. Those who wait take any new ones, and no service is cut.
    /// </summary>
    /// <param name="grid">The weights.</param>
    /// <param name="from">The servers before.</param>
    /// <param name="to">The servers after.</param>
    /// <param name="freed">For a cohort: told the weight that finds a free server, which is then left out.</param>
    public static StateGrid ChangeServers(StateGrid grid, int from, int to, Action<double>? freed = null)
    {
        if (from == to)
        {
            return grid;
        }

        var changed = new StateGrid();
        foreach (var (row, column, weight) in grid.Entries())
        {
            int beyond = Math.Max(0, Math.Min(column, from) + row - to);
            if (freed is not null && row + column < to)
            {
                freed(weight);
            }
            else
            {
                changed.Add(beyond, row + column - beyond, weight);
            }
        }

        return changed;
    }

    /// <summary>Moves on by a time in which nothing changes.</summary>
    /// <param name="stage">The servers and the rate.</param>
    /// <param name="time">How long.</param>
    /// <param name="queue">The queue's distribution; null to follow the cohort alone.</param>
    /// <param name="occupancy">Has the time spent in each of the queue's states added to it.</param>
    /// <param name="cohort">Gains the queue's arrivals that join the line; null for none.</param>
    public void Advance(Stage stage, double time, StateGrid? queue, StateGrid? occupancy, Cohort? cohort)
    {
        while (time > 0 && !(queue is null && cohort!.Waiting.IsEmpty))
        {
            int widest =
                Math.Max(queue?.High + MostJumps ?? 0, Math.Max(cohort?.Waiting.High ?? 0, cohort?.Waited.High ?? 0))
                + 2;
            int deepest = Math.Max(queue?.Rows ?? 0, Math.Max(cohort?.Waiting.Rows ?? 0, cohort?.Waited.Rows ?? 0));
            double rate = queue is null ? 0 : stage.Rate;
            double fastest =
                rate
                + (Math.Min(stage.Servers, widest) + deepest) * serviceRate
                + (Math.Max(0, widest - stage.Servers) + 1) * leavingRate;
            double step = Math.Min(time, JumpsPerStep / fastest);
            Step(Rates(stage.Servers, rate, fastest, widest), fastest, step, queue, occupancy, cohort);
            time -= step;
        }
    }

    private JumpRates Rates(int servers, double rate, double fastest, int widest)
    {
        var rates = new JumpRates(
            new double[widest + 3],
            new double[widest + 3],
            new double[widest + 3],
            serviceRate / fastest,
            servers,
            0
        );
        for (int column = 0; column <= widest + 1; column++)
        {
            rates.Up[column + 1] = rate / fastest * (column < servers ? 1 : Joins(column - servers));
            rates.Leave[column + 1] = Math.Max(0, column - servers) * leavingRate / fastest;
            rates.Down[column + 1] = rates.Leave[column + 1] + Math.Min(column, servers) * rates.Service;
        }

        return rates;
    }

    // The state after a time is a Poisson mixture of those after each number of jumps, and its integral is a like sum.
    private void Step(
        JumpRates rates,
        double fastest,
        double time,
        StateGrid? queue,
        StateGrid? occupancy,
        Cohort? cohort
    )
    {
        var ahead = rates with { Up = new double[rates.Up.Length], Own = leavingRate / fastest };
        int servers = rates.Servers;
        StateGrid?[] results = [queue, cohort?.Waiting, cohort?.Waited];
        var now = scratch[..3];
        var next = scratch[3..];
        for (int i = 0; i < results.Length; i++)
        {
            now[i].Clear();
            if (results[i] is { } start)
            {
                now[i].Add(start, 1);
                start.Clear();
            }
        }

        double mean = fastest * time;
        double weight = Math.Exp(-mean);
        double later = 1 - weight;
        for (int jumps = 0; ; jumps++)
        {
            for (int i = 0; i < results.Length && weight > 1e-17; i++)
            {
                results[i]?.Add(now[i], weight);
            }

            if (jumps == MostJumps || (jumps > mean && weight < 1e-15))
            {
                work.Spend(SecondsPerCell * jumps * (100 + now.Sum(grid => grid.Cells)));
                return;
            }

            occupancy?.Add(now[0], later / fastest);
            next[0].Jump(now[0], rates, 0);
            if (cohort is not null)
            {
                cohort.Started += later * servers * rates.Service * now[1][0, servers];
                cohort.Wait += later * servers * rates.Service * now[2][0, servers];
                next[1].Jump(now[1], ahead, servers);
                next[1].Add(now[0], 1, rates.Up, servers);
                next[2].Jump(now[2], ahead, servers);
                next[2].Add(now[1], 1 / (fastest * meanService));
            }

            Array.ForEach(next, grid => grid.Trim());
            (now, next) = (next, now);
            weight *= mean / (jumps + 1);
            later = Math.Max(0, later - weight);
        }
    }
}
