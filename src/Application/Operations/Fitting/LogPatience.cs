using Surrogate.Planning;
using static Surrogate.Formats.LogNotes;

namespace Surrogate.Application;

/// <summary>Gives a queue the patience that a log's abandoned requests show, and says how well it is known.</summary>
internal static class LogPatience
{
    /// <returns>The queue as it is where it has a patience already, or the log shows none.</returns>
    public static (ReplayOptions Queue, string[] Notes) AddTo(ReplayOptions queue, RequestLog log)
    {
        if (log.Abandoned.IsEmpty || queue.Behaviours.Any(own => own.Patience is not null))
        {
            return (queue, []);
        }

        if (PatienceEstimate.ForClasses(log) is not { } estimates)
        {
            return (
                queue,
                [
                    "The log does not show how long the abandoned requests waited, so here nobody leaves. Name "
                        + "that column with --wait.",
                ]
            );
        }

        // Classes that share the whole log's estimate share a note.
        var alike = estimates.Zip(log.Classes).GroupBy(pair => pair.First, pair => pair.Second.Name).ToArray();
        return (
            PatienceEstimate.Apply(estimates, log, queue),
            Array.ConvertAll(
                alike,
                group => Describe(group.Key, alike.Length > 1 ? $" of {string.Join(", ", group)}" : "")
            )
        );
    }

    private static string Describe(PatienceEstimate estimate, string whose) =>
        $"The patience{whose} is estimated from {Whole(estimate.Left)} who left and from those who waited and stayed"
        + (
            estimate.KnownUntil > 0
                ? $": {Figures.Share(estimate.Patience.Cdf(estimate.KnownUntil))} would leave within "
                    + $"{Time(estimate.KnownUntil)}. Beyond that the log shows little, and they go on leaving "
                    + "at the same rate."
                : $". So few show no shape, so it is taken as exponential, with a mean of "
                    + $"{Time(estimate.Patience.Mean)}."
        );
}
