using System.Text;

namespace Surrogate.Formats.Tests;

public class LogOptionTests
{
    private const string Four = """
        time,duration_ms,status,path
        2024-03-04T23:59:58+01:00,1000,200,/a
        2024-03-04T23:59:59+01:00,2000,500,/a/b
        2024-03-05T00:00:00+01:00,3000,-,/C
        2024-03-05T00:00:02+01:00,4000,200.0,/c
        """;

    [Theory]
    [InlineData("1 4", "status<500")]
    [InlineData("1 4", "Status = 200")]
    [InlineData("2 3", "status!=200")]
    [InlineData("2", "3>=500")]
    [InlineData("3 4", "path=/c")]
    [InlineData("1 2", "path~/A")]
    [InlineData("1", "path~/a", "path!~b")]
    [InlineData("1 2", "duration_ms<=2s")]
    [InlineData("3 4", "duration_ms>2000")]
    [InlineData("3 4", "time=2024-03-05")]
    [InlineData("2 3 4", "time>=2024-03-04 23:59:59")]
    [InlineData("1 2", "time<2024-03-04T23:00:00Z")]
    [InlineData("3 4", "time<12:00")]
    public void Where_keeps_the_rows_that_meet_every_test(string services, params string[] tests)
    {
        var log = LogText.Read(Four, new() { Where = Conditions(tests) });

        Assert.Equal(services, string.Join(' ', log.Requests.Services.ToArray().Select(service => service / 1e9)));
        Assert.Contains("Skipped", log.Said());
    }

    [Theory]
    [InlineData("status", "is no condition")]
    [InlineData("stauts=1", "did you mean 'status'?")]
    [InlineData("path<a", "neither above nor below")]
    [InlineData("status<1s", "names no unit")]
    [InlineData("time>03/04/2024", "write a date as")]
    [InlineData("status=404", "4 × not 'status=404'")]
    public void A_test_that_cannot_work_is_refused(string test, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<InputException>(() => LogText.Read(Four, new() { Where = Conditions(test) })).Message
        );

    // The served requests waited 3 s and 4 s, and the other left after 6 s.
    [Theory]
    [InlineData("calls", "outcome=HANG")]
    [InlineData("asterisk", "outcome=abandoned")]
    [InlineData("slurm", "Start=None")]
    public void A_request_that_left_is_an_arrival_with_its_wait_and_no_service_of_its_own(string name, string test)
    {
        var log = LogText.Read(LogSamples.Text(name), new() { Abandoned = Conditions(test) }).Requests;
        int left = log.Abandoned.Span.IndexOf(true);

        Assert.Equal((3, 3.0), (log.Count, log.Served()!.MeanService));
        Assert.Equal([3, 4], log.Served()!.MeasuredWaits.ToArray());
        Assert.Equal((1_000_000_000L, 6.0), (log.Arrivals[left], log.MeasuredWaits.Span[left]));
        Assert.Contains(log.Services[left] / 1e9, (double[])[2, 4]);
    }

    [Theory]
    [InlineData("calls", "outcome=HANG")]
    [InlineData("haproxy", "termination_state~Q")]
    public void Skipped_requests_that_left_come_with_the_option_that_counts_them(string name, string test)
    {
        Assert.Contains($"--abandoned '{test}'", LogText.Read(LogSamples.Text(name)).Said());
        Assert.Equal(3, LogText.Read(LogSamples.Text(name), new() { Abandoned = Conditions(test) }).Requests.Count);
    }

    [Theory]
    [InlineData("time,duration_ms,w\n0,2000,3000\n1,4000,4000", "w")]
    [InlineData("time,duration_ms,w_s\n0,2000,3\n1,4000,4", "w_s")]
    [InlineData("time,duration,w\n0,2,00:00:03\n1,4,00:00:04", "w")]
    [InlineData("arrival,start,end\n0,3,5\n1,5,9", "start")]
    [InlineData("end,service,w\n5,2,3\n9,4,4", "w")]
    public void A_wait_is_a_duration_or_the_stamp_at_which_service_began(string text, string column)
    {
        var log = LogText.Read(text, new() { Wait = column });

        Assert.Equal(LogSamples.Two, log.Shown());
        Assert.Equal([3, 4], log.Requests.MeasuredWaits.ToArray());
    }

    [Fact]
    public void Blanks_that_look_alike_make_one_class()
    {
        var log = LogText.Read(
            "time,duration,class\n0,1,free\n1,1,gold\u00A0plan\n2,1,gold plan\n3,1,gold  plan\u200B\n5,1,\u00A0free",
            new() { Priority = ["gold\u202Fplan"] }
        );

        Assert.Equal([new("gold plan", 0), new("free", 1)], log.Requests.Classes);
    }

    [Fact]
    public void Rotated_files_are_one_log_in_any_order_and_container()
    {
        var log = Files(
            "time,duration,type\n2024-03-04 10:00:01,4,a\n2024-03-04 10:00:07,1,b",
            "",
            """{"type": "b", "duration_ms": 2000, "time": "2024-03-04 10:00:00"}"""
        );

        Assert.Equal("0+2 1+4 7+1", log.Shown());
        Assert.Equal([1, 0, 1], log.Requests.ClassOf.ToArray());
        Assert.Contains("log.1 holds no requests", log.Said());
    }

    [Theory]
    [InlineData("01/02/2024 10:00", "01/03/2024 10:00", "--date-order")]
    [InlineData("2024-03-04 10:00", "2024-03-04 11:00Z", "--time-zone")]
    public void Files_that_may_be_on_different_clocks_are_refused(string first, string second, string option) =>
        Assert.Contains(
            option,
            Assert
                .Throws<InputException>(() => Files($"time,duration\n{first},1", $"time,duration\n{second},1"))
                .Message
        );

    private static RowCondition[] Conditions(params string[] tests) =>
        Array.ConvertAll(tests, test => RowCondition.Parse("--where", test));

    private static LoadedLog Files(params string[] texts) =>
        LogReader.Read(
            [
                .. texts.Select(
                    (text, i) => new LogInput($"log.{i}", () => new MemoryStream(Encoding.UTF8.GetBytes(text)))
                ),
            ],
            new()
        );
}
