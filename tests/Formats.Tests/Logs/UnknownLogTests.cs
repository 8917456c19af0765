namespace Surrogate.Formats.Tests;

/// <summary>A table that no known program wrote is checked against itself.</summary>
public class UnknownLogTests
{
    private static readonly DateTime Start = new(2024, 3, 4, 10, 0, 0);

    [Theory]
    [InlineData("duration", 0.2, 200, "fff")]
    [InlineData("duration", 2, 200, "")]
    [InlineData("duration", 60, 200, "fff")]
    [InlineData("latency", 60, 200, "")]
    [InlineData("duration", 0.01, 3, "fff")]
    public void A_bare_duration_that_may_be_milliseconds_is_refused_with_both_readings(
        string header,
        double gap,
        double mean,
        string fraction
    )
    {
        string text = Table(
            $"time,{header}",
            gap,
            mean,
            (time, length) => $"{Stamp(time, fraction)},{Math.Ceiling(length)}"
        );
        string message = Assert.Throws<InputException>(() => LogText.Read(text)).Message;

        Assert.All(["As seconds", "as milliseconds", "--duration-unit"], words => Assert.Contains(words, message));
        Close.Relative(mean / 1000, LogText.Read(text, new() { DurationUnit = 1e-3 }).Requests.MeanService, 0.3);
    }

    [Theory]
    [InlineData("handle_time", 2, 200, 0)]
    [InlineData("duration", 60, 200, 0)]
    [InlineData("duration", 0.2, 8, 3)]
    public void A_bare_duration_that_is_likely_seconds_is_read_so_and_said(
        string header,
        double gap,
        double mean,
        int decimals
    )
    {
        var log = LogText.Read(
            Table(
                $"time,{header}",
                gap,
                mean,
                (time, length) => $"{Stamp(time, decimals > 0 ? "fff" : "")},{Math.Round(length, decimals)}"
            )
        );

        Close.Relative(mean, log.Requests.MeanService, 0.15);
        Assert.Contains($"No unit is given for '{header}' (in s)", log.Said());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-3)]
    [InlineData(1e-6)]
    public void An_end_or_the_order_of_the_rows_shows_the_unit(double unit)
    {
        string Row(double time, double length) => $"{Stamp(time, "fff")},{length / unit:0.###}";
        var ended = LogText.Read(
            Table("time,duration,end", 2, 20, (time, length) => $"{Row(time, length)},{Stamp(time + length, "fff")}")
        );
        var ordered = LogText.Read(Table("time,duration", 2, 20, Row, inOrderOfEnds: true));

        Assert.All([ended, ordered], log => Close.Relative(20, log.Requests.MeanService, 0.15));
        Assert.Contains("agree with 'end'", ended.Said());
        Assert.Contains("order in which the requests ended", ordered.Said());
    }

    [Fact]
    public void Whole_offsets_that_may_be_milliseconds_are_refused()
    {
        string text = Table("t,duration_ms", 0.1, 200, (time, length) => $"{time * 1000:0},{length:0}");

        Assert.Contains("--time-unit ms", Assert.Throws<InputException>(() => LogText.Read(text)).Message);
        Close.Relative(2, LogText.Read(text, new() { TimeUnit = TimeUnit.Millisecond }).Requests.OfferedLoad, 0.2);
    }

    [Theory]
    [InlineData("time,duration\n7,1\n7,2\n7,3", "--time")]
    [InlineData("time,Calls Offered,AHT\n09:00,5,200\n09:30,9,210\n10:00,7,190\n10:30,6,200", "looks like an interval")]
    [InlineData("time,Anrufe,duration\n09:00,5,200\n09:30,9,210\n10:00,7,190\n10:30,6,200", "looks like an interval")]
    [InlineData(
        "date,volume,duration\n2024-03-04,5,2\n2024-03-05,9,2\n2024-03-06,7,1\n2024-03-07,6,2",
        "looks like an interval"
    )]
    [InlineData("Timestamp,User Count,Requests/s,Failures/s,50%,66%,75%,80%,90%\n1709546400,2,3,0,1,1,1,1,1", "Locust")]
    [InlineData("h - - [04/Mar/2024:10:00:00 +0000] \"GET / HTTP/1.1\" 200 612 3", "--duration-unit")]
    [InlineData("h - - [04/Mar/2024:10:00:00 +0000] \"GET / HTTP/1.1\" 200 612 300 900", "holds no durations")]
    [InlineData("{\"ts\":1709546400.5,\"logger\":\"http.log.access\",\"duration\":250000}", "--duration-unit")]
    [InlineData("time,duration\nMar 4 10:00:00,1\nMar 4 10:00:01,1", "--time")]
    public void What_is_no_log_of_requests_or_has_no_clear_unit_is_refused(string text, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => LogText.Read(text)).Message);

    [Fact]
    public void A_busy_log_with_coarse_stamps_is_no_report() =>
        Assert.Equal(
            500,
            LogText
                .Read(
                    Table("time,duration_ms,item_count", 0.2, 200, (time, length) => $"{Stamp(time, "")},{length:0},3")
                )
                .Requests.Count
        );

    [Fact]
    public void Several_kinds_of_row_for_a_request_are_refused_until_one_is_chosen()
    {
        string text = Table(
            "time,request_id,phase,duration_ms",
            1,
            200,
            (time, length) => $"{time},{time},query,{length / 2}\n{time},{time},total,{length}"
        );

        Assert.Contains("--where 'phase=query'", Assert.Throws<InputException>(() => LogText.Read(text)).Message);
        Assert.Equal(
            500,
            LogText.Read(text, new() { Where = [RowCondition.Parse("--where", "phase=total")] }).Requests.Count
        );
    }

    [Theory]
    [InlineData("started_at,created_at,finished_at\n10:00:03,10:00:00,10:00:05\n10:00:05,10:00:01,10:00:09")]
    [InlineData("started_at,created_at,duration\n10:00:00,10:00:02,2\n10:00:01,10:00:05,4")]
    [InlineData("Start,Submit,runtime_limit_s,used_s\n10:00:03,10:00:00,600,2\n10:00:05,10:00:01,600,4")]
    [InlineData("date,time,duration\n20240229,23:59:59,2\n20240301,00:00:00,4")]
    [InlineData("date,time,duration\n040324,23:59:59,2\n050324,00:00:00,4")]
    [InlineData("date,time,duration\n45355,23:59:59,2\n45356,00:00:00,4")]
    [InlineData("time,duration\nMon Mar  4 23:59:59 2024,2\nTue Mar  5 00:00:00 2024,4")]
    [InlineData("time,outcome,talk_time\n0,angenommen,2\n0.5,aufgelegt,0\n1,angenommen,4")]
    [InlineData("time,status,talk_time\n0,ok,2\n0.5,hangup,0\n1,ok,4")]
    [InlineData("date,time,duration\n２４０３０４,23:59:59,2\n240305,00:00:00,4")]
    public void The_arrival_and_the_time_used_are_preferred(string text) =>
        Assert.Equal(LogSamples.Two, LogText.Read(text).Shown());

    private static string Stamp(double seconds, string fraction) =>
        Start.AddSeconds(seconds).ToString($"yyyy-MM-dd HH:mm:ss.{fraction}", null).TrimEnd('.');

    // 500 requests with exponential gaps and lengths.
    private static string Table(
        string header,
        double gap,
        double mean,
        Func<double, double, string> row,
        bool inOrderOfEnds = false
    )
    {
        var random = new ScalarRandom(1);
        var requests = ScalarRandom
            .RunningSums(Enumerable.Range(0, 500).Select(_ => gap * random.Exponential()))
            .Select(time => (time, Length: mean * random.Exponential()));
        return string.Join(
            '\n',
            requests
                .OrderBy(each => each.time + (inOrderOfEnds ? each.Length : 0))
                .Select(each => row(each.time, each.Length))
                .Prepend(header)
        );
    }
}
