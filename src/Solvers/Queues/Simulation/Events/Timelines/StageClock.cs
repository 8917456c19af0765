namespace Surrogate.Solvers;

/// <summary>Where a run stands in its timeline, and so which stages a stretch of past time belongs to.</summary>
internal sealed class StageClock(Timeline timeline)
{
    private readonly Stage[] stages = timeline.Stages;

    /// <summary>When the present pass began.</summary>
    public double PassStart { get; set; }

    /// <summary>When a pass that does not repeat came to its end; the greatest time before that.</summary>
    public double PassEnd { get; set; } = double.MaxValue;

    public int Index { get; set; }

    /// <summary>Whether the requests that come are those that were there from the start.</summary>
    public bool IsLoadingBacklog { get; set; }

    /// <summary>
    /// Adds a request's wait, and the service after it, to the time averages of the stages that they fall in.
    /// </summary>
    public void Spread(TimelineTally tally, in Request<double> request, double wait, double response)
    {
        double started = request.Arrived + wait;
        double end = Math.Min(request.Arrived + response, PassEnd);
        double speed = response > wait ? request.Service / (response - wait) : 0;
        double passStart = PassStart;
        for (int p = Index; end > request.Arrived; p--)
        {
            if (p < 0)
            {
                p = stages.Length - 1;
                passStart -= timeline.Length;
            }

            double from = Math.Max(request.Arrived, passStart + stages[p].Start);
            var sums = tally.Sums[p][request.Class];
            double busy = Math.Max(0, end - Math.Max(from, started));
            sums.Waiting += Math.Max(0, Math.Min(end, started) - from);
            sums.Busy += busy;
            sums.Work += busy * speed;
            end = Math.Min(end, from);
        }
    }
}
