namespace Surrogate.Inference.FeatureSets.V2;

/// <summary>
/// Who holds the places of the buffer. Priorities leave them to the lower lines, so a place stands for one of their
/// services, and not for the mean of all.
/// </summary>
/// <param name="Service">The mean service of those who wait, as far as it is felt.</param>
/// <param name="LowestShare">The lowest line's share of them.</param>
internal readonly record struct QueuedMix(double Service, double LowestShare)
{
    /// <summary>By Cobham's formula, with the slack of a diffusion within the buffer.</summary>
    public static QueuedMix Of(ScaledQueue queue, in Variability variability)
    {
        if (queue.Lines.Length == 1)
        {
            return new(1, 1);
        }

        double places = queue.Buffer / variability.Variance;
        double steepness = Math.Clamp((1 - queue.Load * queue.All.JoinedWork) * places, -30, 1e9);
        double empty = (Math.Abs(steepness) < 1e-3 ? 1 : steepness / (1 - Math.Exp(-steepness))) / (places + 1);
        double window = 0.15 * (variability.Horizon + 0.002 * queue.Buffer) / queue.Servers;
        double early = 1e-300;
        foreach (ref readonly var line in queue.Lines.AsSpan())
        {
            early += line.Own.JoinedWork / (window + line.Own.Mean);
        }

        double waiting = 0;
        double work = 0;
        double lowest = 0;
        double slack = Math.Clamp(empty, 1e-6, 1);
        double busy = 1 - slack;
        for (int rank = queue.Lines.Length - 1; rank >= 0; rank--)
        {
            ref readonly var own = ref queue.Lines[rank].Own;
            double share = own.JoinedWork / (window + own.Mean) / early;
            double held = Math.Min(own.JoinedShare / (slack * (slack + busy * share)), 8 * places + 1) + 1e-12;
            slack += busy * share;
            waiting += held;
            work += own.JoinedShare > 0 ? held * share * queue.All.JoinedShare / own.JoinedShare : held;
            lowest = rank == queue.Lines.Length - 1 ? held : lowest;
        }

        return new(work / waiting, Math.Pow(lowest / waiting, 0.85));
    }
}
