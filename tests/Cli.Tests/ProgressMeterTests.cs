using System.Text;

namespace Surrogate.Cli.Tests;

public class ProgressMeterTests
{
    [Fact]
    public void A_screen_shows_the_time_left_of_a_resumed_job_and_is_left_clean() =>
        Assert.Matches(@"^\rWorking \[#{15}\.{5}\] 75%, 30 s left\r +\r$", Show(screen: true, log: false, seconds: 30));

    [Fact]
    public void A_quick_job_shows_nothing() => Assert.Empty(Show(screen: true, log: true, seconds: 0));

    [Fact]
    public void Without_a_screen_there_are_plain_lines_or_nothing()
    {
        Assert.Equal("Working: 75%, 10 min left\n", Show(screen: false, log: true, seconds: 600));
        Assert.Empty(Show(screen: false, log: false, seconds: 600));
    }

    private static string Show(bool screen, bool log, int seconds)
    {
        var errors = new MemoryStream();
        var clock = new Clock();
        var terminal = new Terminal(() => Stream.Null, Stream.Null, errors) { ErrorsAreScreen = screen };
        using (var meter = new ProgressMeter(terminal, "Working", log, clock))
        {
            meter.Report(0.5);
            clock.Seconds = seconds;
            meter.Report(0.75);
            meter.Report(0.76);
        }

        return Encoding.UTF8.GetString(errors.ToArray());
    }

    private sealed class Clock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
