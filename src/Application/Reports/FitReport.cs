using Surrogate.Planning;
using static Surrogate.Formats.LogNotes;

namespace Surrogate.Application;

/// <summary>How far a fit can be trusted, in lines of text.</summary>
internal static class FitReport
{
    /// <summary>One fit beside a replay and Erlang C, at each server count.</summary>
    public static string[] Table(LogFit fit, int width) =>
        Lines(
            width,
            [
                ["Servers", "Replay of the log", "Fitted system", "Erlang C", "Replay's p99", "Fitted p99"],
                .. fit.Comparisons.Select(row =>
                    (string[])[.. Cells(row), Time(row.ReplayP99), Beside(row.FittedP99, row.ReplayP99)]
                ),
            ]
        );

    /// <summary>Each interval's fit, at its own server count.</summary>
    public static string[] Table(IEnumerable<IntervalFit> intervals, LoadedLog log, int width) =>
        Lines(
            width,
            [
                ["From", "Requests", "Servers", "Replay", "Fitted system", "Erlang C"],
                .. intervals.Select(each =>
                    (string[])
                        [
                            log.Label(each.Start),
                            Whole(each.Requests),
                            .. each.Fit is { } fit ? Cells(fit.Own) : ["-", "-", "-", "-"],
                        ]
                ),
            ]
        );

    public static IEnumerable<string> Warnings(LogFit fit, RequestLog log)
    {
        var own = fit.Own;
        string servers = own.Servers == 1 ? "1 server" : $"{own.Servers} servers";
        if (own.Fitted is not { } fitted)
        {
            yield return $"with {servers} the fitted system is unstable: the log's requests keep "
                + $"{Figures.Count(fit.System.Load * own.Servers)} busy. Set more servers, or a buffer.";
        }
        else if (!own.Agrees)
        {
            yield return $"with {servers} the fitted system's mean response is {Time(fitted)} and the replay's "
                + $"{Time(own.Replay)}, over {100 * LogFit.Tolerance:0}% apart. For this count trust the replay, "
                + $"with --trace.";
        }

        if (fit.Drift is { } drift)
        {
            string every = drift.Seconds switch
            {
                < 120 => "1min",
                < 600 => "5min",
                < 1200 => "15min",
                < 3600 => "30min",
                _ => "1h",
            };
            yield return $"the rate drifts from {Rate(drift.Lowest)} to {Rate(drift.Highest)}, "
                + $"and one system stands only for the average. "
                + $"Give --every {every} for a system per interval.";
        }

        if (log.Count < LogFitter.FewestRequests)
        {
            yield return $"{log.Count} requests are too few to show bursts, so the arrivals are taken as random.";
        }
    }

    public static IEnumerable<string> Warnings(IReadOnlyList<IntervalFit> intervals, LoadedLog log)
    {
        string? Among(Func<IntervalFit, bool> test) =>
            intervals.Where(test).ToArray() is [var first, ..] found
                ? $"in {found.Length} of {intervals.Count} intervals, the first from {log.Label(first.Start)},"
                : null;

        if (Among(each => each.Fit?.Own is { Fitted: null }) is { } unstable)
        {
            yield return $"{unstable} the servers are too few for the work, so the system is unstable.";
        }

        if (Among(each => each.Fit?.Own is { Fitted: not null, Agrees: false }) is { } apart)
        {
            yield return $"{apart} the fitted system's mean response is over "
                + $"{100 * LogFit.Tolerance:0}% from the replay's.";
        }

        if (Among(each => each.Requests is > 0 and < LogFitter.FewestRequests) is { } few)
        {
            yield return $"{few} there are under {LogFitter.FewestRequests} requests, "
                + $"so the arrivals are taken as random and the "
                + "services as the whole log's.";
        }

        if (Among(each => each.Fit is null) is { } empty)
        {
            yield return $"{empty} there are no requests, and so no system.";
        }
    }

    private static string Rate(double perSecond) => Figures.Rate(perSecond, null, TimeUnit.Second);

    private static string[] Cells(FitComparison row) =>
        [Whole(row.Servers), Time(row.Replay), Beside(row.Fitted, row.Replay), Beside(row.ErlangC, row.Replay)];

    private static string Beside(double? response, double replay) =>
        response is not { } time ? "unstable"
        : replay > 0 ? $"{Time(time)} ({Math.Round(100 * (time / replay - 1)) + 0.0:+0;-0;0}%)"
        : Time(time);

    private static string[] Lines(int width, List<string[]> rows)
    {
        var report = new TextReport(width);
        report.BlankLine();
        report.Paragraph("Average response, and its difference from the replay:");
        report.Table(rows);
        return report.ToString().Split('\n');
    }
}
