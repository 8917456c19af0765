using System.Globalization;

namespace Surrogate.Cli;

/// <summary>
/// Shows how far a job is and the time left, on standard error: one line that is redrawn on a screen, and erased at the
/// end. A job that ends quickly shows nothing. Thread-safe.
/// </summary>
/// <param name="terminal">Where to show it.</param>
/// <param name="label">What is being done, such as "Labelling".</param>
/// <param name="logWhenRedirected">Whether to write a plain line now and then where there is no screen.</param>
/// <param name="clock">The default is the system's.</param>
internal sealed class ProgressMeter(
    Terminal terminal,
    string label,
    bool logWhenRedirected = false,
    TimeProvider? clock = null
) : IProgress<double>, IDisposable
{
    private const int BarLength = 20;
    private const double FirstDrawSeconds = 0.5;
    private const double RedrawSeconds = 0.1;
    private const double FirstLogSeconds = 2;
    private const double LogSeconds = 15;

    private readonly Lock gate = new();
    private readonly TimeProvider time = clock ?? TimeProvider.System;
    private string current = label;
    private (long Time, double Share)? origin;
    private double dueSeconds;
    private bool disposed;

    public bool IsVisible => terminal.ErrorsAreScreen || logWhenRedirected;

    /// <summary>Goes on under <paramref name="stage"/>, and times it afresh if that is a new label.</summary>
    public void Report(string stage, double value)
    {
        lock (gate)
        {
            origin = stage == current ? origin : null;
            current = stage;
            Report(value);
        }
    }

    /// <param name="value">
    /// The share that is done. Time is measured from the first report, so a job may resume midway.
    /// </param>
    public void Report(double value)
    {
        lock (gate)
        {
            if (disposed || !IsVisible || double.IsNaN(value))
            {
                return;
            }

            double share = Math.Clamp(value, 0, 1);
            if (origin is null)
            {
                origin = (time.GetTimestamp(), share);
                dueSeconds = terminal.ErrorsAreScreen ? FirstDrawSeconds : FirstLogSeconds;
            }

            double seconds = time.GetElapsedTime(origin.Value.Time).TotalSeconds;
            double gained = share - origin.Value.Share;
            if (seconds >= dueSeconds)
            {
                dueSeconds = seconds + (terminal.ErrorsAreScreen ? RedrawSeconds : LogSeconds);
                Show(share, gained > 0 ? $", {Duration(seconds * (1 - share) / gained)} left" : "");
            }
        }
    }

    /// <summary>Says how long a fallback will take before it starts, on a screen or not.</summary>
    public void Expect(string activity, double seconds) =>
        terminal.Note(
            $"{activity} instead of using the learned model. Expect about {Duration(seconds)} on one core, or more."
        );

    public void Dispose()
    {
        lock (gate)
        {
            disposed = true;
            terminal.ClearStatus();
        }
    }

    private static string Duration(double seconds) =>
        Math.Ceiling(seconds) switch
        {
            < 120 and var whole => string.Create(CultureInfo.InvariantCulture, $"{whole:0} s"),
            < 7200 => string.Create(CultureInfo.InvariantCulture, $"{seconds / 60:0} min"),
            _ => string.Create(CultureInfo.InvariantCulture, $"{seconds / 3600:0.0} h"),
        };

    private void Show(double share, string left)
    {
        string done = string.Create(CultureInfo.InvariantCulture, $"{(int)(100 * share)}%{left}");
        if (terminal.ErrorsAreScreen)
        {
            terminal.ShowStatus(
                $"{current} [{new string('#', (int)(BarLength * share)).PadRight(BarLength, '.')}] {done}"
            );
        }
        else
        {
            terminal.Note($"{current}: {done}");
        }
    }
}
