namespace Surrogate.Formats.Tests;

/// <summary>Each program's log holds the same two requests, among rows that are none.</summary>
public class KnownLogTests
{
    private const string Two = "0+0.25 1.5+2";

    private const string JMeterRows = """
        1709546400000,250,home,200,OK,Users 1-1,text,true
        1709546400000,100,home-0,302,Found,Users 1-1,text,true
        1709546400000,3500,visit,200,"Number of samples in transaction : 2, number of failing samples : 0",Users 1-1,,true
        1709546401000,9000,home,Non HTTP response code: java.net.SocketException,Socket closed,Users 1-2,text,false
        1709546401500,2000,pay,500,Server Error,Users 1-1,text,false
        """;

    [Theory]
    [InlineData("timeStamp,elapsed,label,responseCode,responseMessage,threadName,dataType,success\n")]
    [InlineData("")]
    public void JMeter_skips_totals_parts_and_aborted_samples(string header)
    {
        var log = LogText.Read(header + JMeterRows);

        Assert.Equal(Two, log.Shown());
        Assert.Contains("Skipped 3 of 5 rows", log.Said());
        Assert.Contains("includes waiting", log.Said());
    }

    [Fact]
    public void JMeter_XML_gives_the_samples_of_a_transaction_even_if_it_was_never_closed()
    {
        var log = LogText.Read(
            """
            <?xml version="1.0" encoding="UTF-8"?>
            <testResults version="1.2">
            <sample t="3500" ts="1709546400000" lb="visit"
                rm="Number of samples in transaction : 1, number of failing samples : 0">
              <httpSample t="250" ts="1709546400000" lb="home" rc="200" rm="OK">
                <httpSample t="100" ts="1709546400000" lb="home-0" rc="302" rm="Found"/>
              </httpSample>
            </sample>
            <httpSample t="2000" ts="1709546401500" lb="pay" rc="200" rm="OK"/>
            """
        );

        Assert.Equal(Two, log.Shown());
        Assert.Contains("breaks off", log.Said());
    }

    [Fact]
    public void HAProxy_serves_for_Tr_from_when_the_request_is_whole()
    {
        const string Syslog = "Mar  4 10:00:04 lb haproxy[71]: ";
        const string Counts = "1/1/1/1/0 0/0";
        var log = LogText.Read(
            $$"""
            {{Syslog}}Proxy web started.
            {{Syslog}}10.0.0.2:4001 [04/Mar/2024:10:00:01.400] w~ app/b 100/700/1/2000/+2801 200 +90 - - --NI {{Counts}} {a b} "GET /"
            10.0.0.1:4000 [04/Mar/2024:10:00:00.000] web app/a 0/40/1/250/300 500 512 - - ---- {{Counts}} "POST /pay HTTP/1.1"
            {{Syslog}}10.0.0.3:4002 [04/Mar/2024:10:00:02.000] web app/a 0/0/1/-1/900 504 0 - - sH-- {{Counts}} "GET / HTTP/1.1"
            {{Syslog}}10.0.0.3:4003 [04/Mar/2024:10:00:02.000] web app/a 0/0/1/30/900 200 10 - - CD-- {{Counts}} "GET / HTTP/1.1"
            {{Syslog}}10.0.0.3:4004 [04/Mar/2024:10:00:02.000] web web/<NOSRV> -1/-1/-1/-1/5 400 0 - - PR-- {{Counts}} "<BADREQ>"
            """
        );

        Assert.Equal(Two, log.Shown());
        Assert.Contains("Skipped 4 of 6 rows", Assert.Single(log.Caveats));
    }

    [Theory]
    [InlineData(
        """10.0.0.1 - - [04/Mar/2024:10:00:0{0} +0000] "GET /a?x=1.000 HTTP/1.1" {1} 612 "-" "curl/8.1, like 1.000" {2} 0.001"""
    )]
    [InlineData(
        """::1 - bo [04/Mar/2024:10:00:0{0} +0100] "GET / HTTP/2.0" {1} 612 "-" "-" "-" uct="0.001" urt="0.002" rt={2}"""
    )]
    [InlineData("2024-03-04T10:00:0{0}+00:00 10.0.0.1 \"GET / HTTP/1.1\" {1} \"{2}\"")]
    [InlineData("""{{"time_iso8601":"2024-03-04T10:00:0{0}+00:00","status":"{1}","request_time":"{2}"}}""")]
    public void Nginx_stamps_the_end_of_a_request(string format)
    {
        string Line(int second, int status, string took) => string.Format(null, format, second, status, took) + "\n";
        var log = LogText.Read(Line(1, 200, "0.500") + Line(2, 499, "1.000") + Line(4, 404, "2.000"));

        Assert.Equal("0+0.5 1.5+2", log.Shown());
        Assert.Contains("an nginx log", log.Said());
        Assert.Contains("Skipped 1 of 3 rows", log.Said());
        Assert.Contains("includes waiting", log.Said());
    }

    [Fact]
    public void Nginx_with_msec_and_an_upstream_time_arrives_a_whole_request_time_before_its_stamp()
    {
        const string Start = "10.0.0.1 - - [04/Mar/2024:10:00:00 +0000] \"GET / HTTP/1.1\" 200 612";
        var log = LogText.Read(
            $"{Start} 0.750 0.250 1709546400.750\n{Start} 3.000 2.000 1709546404.500",
            new() { Duration = "upstream_response_time" }
        );

        Assert.Equal(Two, log.Shown());
        Assert.Empty(log.Caveats);
    }

    [Fact]
    public void An_access_log_with_no_durations_is_told_what_to_add() =>
        Assert.Contains(
            "add $request_time",
            Assert
                .Throws<InputException>(() =>
                    LogText.Read("10.0.0.1 - - [04/Mar/2024:10:00:00 +0000] \"GET / HTTP/1.1\" 200 612 \"-\" \"curl\"")
                )
                .Message
        );
}
