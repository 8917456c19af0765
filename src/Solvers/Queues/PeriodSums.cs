namespace Surrogate.Solvers;

/// <summary>
/// What became of one class's requests of one period: counted in a simulation, or expected by a solver.
/// </summary>
internal sealed class PeriodSums
{
    // Attempts, by their fate.
    public double Served;
    public double Refused;
    public double Left;

    // Over served attempts. Each counts its distribution's mean for its service, which adds no noise.
    public double Delayed;
    public double Wait;
    public double Response;
    public double StartedLate;
    public double EndedLate;

    // Requests whose last attempt has ended.
    public double Requests;
    public double Failed;
    public double Attempts;

    // Integrals over the period's own time, whenever the requests came.
    public double Waiting;
    public double Busy;
    public double Work;

    /// <summary>Histograms, which are empty where there are none.</summary>
    public uint[] Responses { get; init; } = [];

    /// <inheritdoc cref="Responses"/>
    public uint[] Waits { get; init; } = [];

    public double Ended => Served + Refused + Left;

    public static PeriodSums Total(IReadOnlyList<PeriodSums> parts)
    {
        if (parts is [var only])
        {
            return only;
        }

        var total = new PeriodSums
        {
            Responses = new uint[parts[0].Responses.Length],
            Waits = new uint[parts[0].Waits.Length],
        };
        foreach (var part in parts)
        {
            total.Served += part.Served;
            total.Refused += part.Refused;
            total.Left += part.Left;
            total.Delayed += part.Delayed;
            total.Wait += part.Wait;
            total.Response += part.Response;
            total.StartedLate += part.StartedLate;
            total.EndedLate += part.EndedLate;
            total.Requests += part.Requests;
            total.Failed += part.Failed;
            total.Attempts += part.Attempts;
            total.Waiting += part.Waiting;
            total.Busy += part.Busy;
            total.Work += part.Work;
            Add(part.Responses, total.Responses);
            Add(part.Waits, total.Waits);
        }

        return total;
    }

    private static void Add(uint[] counts, uint[] sums)
    {
        for (int i = 0; i < counts.Length; i++)
        {
            sums[i] += counts[i];
        }
    }
}

/// <summary>The sums of some passes through a <see cref="Timeline"/>.</summary>
internal sealed class TimelineTally(int stages, int classes, int responseBuckets = 0, int waitBuckets = 0)
{
    /// <summary>For each stage, each class's.</summary>
    public PeriodSums[][] Sums { get; } =
    [
        .. Enumerable
            .Range(0, stages)
            .Select(_ =>
                Enumerable
                    .Range(0, classes)
                    .Select(_ => new PeriodSums
                    {
                        Responses = new uint[responseBuckets],
                        Waits = new uint[waitBuckets],
                    })
                    .ToArray()
            ),
    ];

    /// <summary>The time spent in each stage.</summary>
    public double[] Times { get; } = new double[stages];

    public long Passes { get; set; }

    public List<double> DrainTimes { get; } = [];
}
