using Parquet;
using Parquet.Schema;

namespace Surrogate.Formats.Tests;

public class TableLogTests
{
    private const string Two = "0+0.25 1.5+2";

    [Theory]
    [InlineData("2024-03-04T23:59:59Z", "2024-03-05T01:00:00.5+01:00")]
    [InlineData("2024-03-04 23:59:59 +0000 UTC", "2024-03-04 19:00:00,500 EST")]
    [InlineData("2024/03/04 23:59:59", "20240305T000000.5")]
    [InlineData("04.03.2024 23:59:59", "5.3.24 00:00:00,5")]
    [InlineData("31/03/2024 23:59:59", "01/04/2024 00:00:00.5")]
    [InlineData("3/31/2024 11:59:59 PM", "4/1/2024 12:00:00.5 AM")]
    [InlineData("04/Mar/2024:23:59:59 -0100", "Tue, 05 Mar 2024 01:00:00.5 GMT")]
    [InlineData("Mar 4, 2024 @ 23:59:59.000", "March 5, 2024 00:00:00.500")]
    [InlineData("23:59:59", "00:00:00.5")]
    [InlineData("1709596799", "1709596800.5")]
    [InlineData("1709596799000", "1709596800500")]
    [InlineData("1709596799000000", "1709596800500000")]
    [InlineData("1709596799000000000", "1709596800500000000")]
    [InlineData("10", "11.5")]
    public void Time_stamps_are_read_in_every_usual_form(string first, string second) =>
        Assert.Equal(Two, LogText.Read($"time\tduration\n{first}\t0.25\n{second}\t2").Shown());

    [Theory]
    [InlineData("id,Arrival Time,wait_ms,durationMs\n7,1.5,9,2000\n8,0,9,250")]
    [InlineData("Export\n\nTIME_MS;SERVICE TIME (S)\n0;0,25\n;\n1500;2")]
    [InlineData("Date,Time,Handle time\n2024-03-04,23:59:59,00:00:00.25\n2024-03-05,00:00:00.5,00:00:02")]
    [InlineData("start,end\n23:59:58,23:59:58.25\n23:59:59.5,00:00:01.5")]
    [InlineData("arrival,start,end\n0,1,1.25\n1.5,3,5")]
    [InlineData("finished_at,duration\n1700000000.25,250ms\n1700000003.5,2s")]
    [InlineData("Zeit;Dauer\n04.03.2024 10:00:00;0,25\n04.03.2024 10:00:01,5;2")]
    [InlineData("time,duration\n0,0 days 00:00:00.250000\n1.5,0 days 00:00:02")]
    [InlineData("time,duration\n0,P0DT0H0M0.25S\n1.5,P0DT0H0M2S")]
    [InlineData("[\n{\n\"time\": 0,\n\"duration\": 0.25\n}, {\"time\": 1.5,\n\"duration\": 2}\n]")]
    [InlineData("[{\"time\":0,\"duration\":0.25},{\"time\":1.5,\"duration\":2}]")]
    [InlineData("ip,time,duration\n192.168.100.200,0,0.250\n192.168.100.200,1.5,2.000")]
    [InlineData("time,duration\n0,0\u00A0days\u00A000:00:00.25\n1.5,2\u00A0s")]
    [InlineData("// copied\n[\n{\"time\":0,\n\"duration\":0.25},\n{\"time\":1.5,\n\"duration\":2}]")]
    [InlineData("1700000000,0.25\n1700000001.5,2")]
    [InlineData(
        "{\"ts\":1700000000,\"http\":{\"duration_us\":250000}}\n{\"http\":{\"duration_us\":2e6},\"ts\":1700000001.5}"
    )]
    public void Columns_and_units_are_guessed(string text) => Assert.Equal(Two, LogText.Read(text).Shown());

    [Theory]
    [InlineData("23:59:58 00:00:01 23:59:59 00:00:02", 4)]
    [InlineData("22:00:00 08:00:00 21:00:00 09:00:00", 14 * 3600)]
    public void Times_of_day_pass_midnight_only_in_rows_that_are_roughly_in_order(string times, double seconds) =>
        Assert.Equal(seconds, LogText.Read("time,duration\n" + times.Replace(" ", ",1\n") + ",1").Requests.Seconds);

    [Theory]
    [InlineData("1 days 02:00:03")]
    [InlineData("1 day, 2:00:03")]
    [InlineData("1-02:00:03")]
    [InlineData("1.02:00:03")]
    [InlineData("P1DT2H0M3S")]
    public void A_duration_may_start_with_days(string duration) =>
        Assert.Equal("0+93603", LogText.Read($"time\tduration\n0\t{duration}").Shown());

    [Fact]
    public void Named_columns_win_and_the_reading_is_told()
    {
        var log = LogText.Read(
            "time,duration,at,Out Tokens\n1,1,0,1\n2,1,1.5,8",
            new()
            {
                Time = "3",
                Duration = "out_tokens",
                DurationUnit = 0.25,
            }
        );

        Assert.Equal(Two, log.Shown());
        Assert.Contains("The arrival is 'at' (in s) and the service is 'Out Tokens' (times 250 ms)", log.Said());
        Assert.Empty(log.Caveats);
    }

    [Theory]
    [InlineData("time,latency\n0,1\n1,1", "includes waiting")]
    [InlineData(
        "time,duration\n0,1\n1,\n2,1\n3,-1\n4,1",
        "Skipped 2 of 5 rows: 1 × no readable duration (first at line 3"
    )]
    [InlineData(
        "time,duration\n1700000000,1\n0,1\n1700000001,1",
        "1 × no readable time (first at line 3, where 'time' is '0')"
    )]
    [InlineData(
        "time,duration\n01/02/2024 10:00,1\n01/02/2024 10:01,1",
        "'01/02/2024 10:00' is read with the day first"
    )]
    [InlineData("time,duration\n2024-10-27 02:59:59,1\n2024-10-27 02:00:01,1", "give --time-zone")]
    public void What_could_mislead_is_said(string text, string words) =>
        Assert.Contains(words, LogText.Read(text).Said());

    [Theory]
    [InlineData(
        "time,duration\n01/02/2024 10:00,1\n02/02/2024 10:00,1",
        "log, line 3: '01/02/2024 10:00' and '02/02/2024 10:00' could start"
    )]
    [InlineData("time,duration\n0,\"1,200\"", "log, line 2: '1,200' is ambiguous; give --decimal")]
    [InlineData("time,duration_ms\n1.742.212.760,2.598", "'2.598' is ambiguous")]
    [InlineData("time,duration\n45355.5,1\n45355.6,1", "--time-unit d")]
    [InlineData("time,duration\n2024-03-04 10:00Z,1\n2024-03-04 10:01,1", "--time-zone")]
    [InlineData("time,in,out\n0,1,2", "name it with --duration")]
    [InlineData("time,duration\n0,x\n1,y\n2,1\n3,", "under half of the rows")]
    [InlineData("time,response,bytes\n0,200,512", "name it with --duration")]
    [InlineData("time,duration\n", "no requests")]
    [InlineData("time,duration\n0,1e300", "limit")]
    public void What_cannot_be_read_rightly_is_refused(string text, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => LogText.Read(text)).Message);

    [Fact]
    public void Options_settle_the_order_of_a_date_and_the_hour_that_repeats()
    {
        const string Days = "time,duration\n01/02/2024 10:00,1\n02/02/2024 10:00,1";
        var berlin = new TableOptions { TimeZone = ClockZone.Find("Europe/Berlin") };
        var autumn = LogText.Read(
            "time,duration\n2024-10-27 02:59:59,0.25\n2024-10-27 02:00:00.5,2",
            new() { Table = berlin }
        );

        Assert.Equal(
            86400,
            LogText.Read(Days, new() { Table = new() { DateOrder = DateOrder.DayFirst } }).Requests.Seconds
        );
        Assert.Equal(
            31 * 86400,
            LogText.Read(Days, new() { Table = new() { DateOrder = DateOrder.MonthFirst } }).Requests.Seconds
        );
        Assert.Equal((Two, "2024-10-27 02:59:59"), (autumn.Shown(), autumn.Label(0)));
    }

    [Fact]
    public void Coarse_stamps_are_spread_so_that_they_queue_like_the_fine_ones()
    {
        var random = new ScalarRandom(2);
        double[] times = ScalarRandom.RunningSums(Enumerable.Range(0, 30_000).Select(_ => random.Exponential() / 50));
        LoadedLog Log(Func<double, double> stamp, bool keep = false) =>
            LogText.Read(
                "time,duration\n" + string.Concat(times.Select(time => $"{stamp(time)},0.05\n")),
                new() { KeepStamps = keep }
            );
        double Wait(LoadedLog log) => QueueReplay.MeanWait(log.Requests, 4, default);

        var fine = Log(time => time);
        var coarse = Log(Math.Floor);
        Assert.Empty(fine.Caveats);
        Assert.Contains("tick of 1.00 s", coarse.Said());
        Close.Relative(Wait(fine), Wait(coarse), 0.1);
        Assert.True(Wait(Log(Math.Floor, keep: true)) > 20 * Wait(fine));
    }

    [Fact]
    public void Priority_finds_its_column_and_the_classes_left_out_share_the_last_place()
    {
        const string Text = "time,duration,plan\n0,1,free\n1,1,Gold\n2,1,trial\n3,1,gold";
        var log = LogText.Read(Text, new() { Priority = ["gold"] }).Requests;

        Assert.Equal([new("Gold", 0), new("free", 1), new("trial", 1)], log.Classes);
        Assert.Equal([1, 0, 2, 0], log.ClassOf.ToArray());
        Assert.Contains(
            "did you mean 'trial'?",
            Assert.Throws<InputException>(() => LogText.Read(Text, new() { Priority = ["gold", "trail"] })).Message
        );
    }

    [Fact]
    public void A_workbook_is_a_log_too() =>
        Assert.Equal(
            Two,
            LogText
                .Read(
                    Tables.Workbook(
                        $"<row r='1'>{Tables.TextCell("A1", "When")}{Tables.TextCell("B1", "Duration")}</row>"
                            + $"<row r='2'><c r='A2' s='2'><v>45292.5</v></c><c r='B2' "
                            + $"s='1'><v>{0.25 / 86400}</v></c></row>"
                            + $"<row r='3'><c r='A3' s='2'><v>{45292.5 + 1.5 / 86400}</v></c><c r='B3' "
                            + $"s='3'><v>{2.0 / 86400}</v></c></row>"
                    )
                )
                .Shown()
        );

    [Fact]
    public async Task Parquet_is_a_log_too()
    {
        var when = new DateTimeDataField(
            "when",
            DateTimeFormat.Timestamp,
            isAdjustedToUTC: true,
            DateTimeTimeUnit.Micros
        );
        var took = new DataField<int>("service_ms");
        var start = new DateTime(2024, 3, 4, 10, 0, 0, DateTimeKind.Utc);
        var bytes = new MemoryStream();
        await using (var writer = await ParquetWriter.CreateAsync(new(when, took), bytes))
        {
            using var group = writer.CreateRowGroup();
            await group.WriteAsync<DateTime>(when, new[] { start, start.AddSeconds(1.5) });
            await group.WriteAsync<int>(took, new[] { 250, 2000 });
        }

        Assert.Equal(Two, LogText.Read(Tables.Gzip(bytes.ToArray())).Shown());
    }
}
