using System.Globalization;
using System.Text;
using static Surrogate.Formats.Tests.Reading;

namespace Surrogate.Formats.Tests;

/// <summary>Every sheet here is of four half hours, with 110, 26, 146 and 1,280 calls.</summary>
public class ForecastSheetTests
{
    private const string Header = "Interval,Calls Offered,AHT (s)";
    private const string Times = "09:00|09:30|10:00|10:30";

    private static readonly (int Calls, int Seconds)[] Rows = [(110, 156), (26, 198), (146, 290), (1280, 228)];

    [Theory]
    [InlineData("11:30 AM|12:00 PM|12:30 PM|1:00 PM")]
    [InlineData("11:30|12:00|12:30|1:00")]
    [InlineData("23:00|23:30|00:00|00:30")]
    [InlineData("0:00|0:30|1:00|1:30")]
    [InlineData("10:30|10:00|09:30|09:00")]
    [InlineData("0900|0930|1000|1030")]
    [InlineData("09:00 – 09:30|09:30 – 10:00|13:00 – 13:30|23:30 – 24:00")]
    [InlineData("09:00-09:29|09:30-09:59|10:00-10:29|10:30-10:59")]
    [InlineData("3/17/2025 9:00|3/17/2025 9:30|3/18/2025 9:00|3/18/2025 9:30")]
    [InlineData("2025-03-17T09:00:00-05:00|2025-03-17T09:30:00-05:00|2025-03-17T10:00-05:00|2025-03-17T10:30-05:00")]
    [InlineData("０９：００|０９：３０|１０：００|１０：３０")]
    public void The_interval_comes_from_the_times(string times) =>
        AssertRead(Sheet(Header, "{0},{1},{2}", times: times));

    [Theory]
    [InlineData("timestamp,volume,aht_seconds", "2025-03-16 {0}:00,{1},{2}")]
    [InlineData(",ts,calls,avgHandleTimeSec", "7,2025-03-16T{0}:00Z,{1},{2}")]
    [InlineData("Time,Contacts,AHT", "{0},{1},{3}")]
    [InlineData("Start Time,Offered,Average Handle Time", "{0}:00,{1},0:{3}")]
    [InlineData("Period,Actual Calls,Forecast Calls,AHT (min)", "{0},7,{1},{4}")]
    [InlineData("Volume,AHT,Time", "{1},{2},{0}")]
    [InlineData("Half Hour,# Calls,AHT (secs)", "{0},\"{1:n0}\",{2}")]
    [InlineData("Time,Interval (min),Calls,AHT", "{0},30,{1},{2}s")]
    [InlineData("Interval,Calls Offered,Calls Answered,ASA,AHT,Total Handle Time", "{0},{1},9,0:12,{2},999")]
    [InlineData("interval,calls,service", "{0},{1},{2}s")]
    [InlineData("name,calls,service", "{0},{1},{2}s")]
    [InlineData("Interval,Calls,AHT\nhh:mm,calls,min", "{0},{1},{4}")]
    [InlineData("Interval,Calls,AHT（min）", "{0},{1},{4}")]
    [InlineData("| Interval | Calls | AHT (s) |\n|---|--:|--:|", "| {0} | {1} | {2} |")]
    [InlineData("Forecast: week 12\nQueue:,Support\n\n,Interval,Calls,AHT", ",{0},{1},{2}")]
    public void Planners_headers_are_understood(string header, string row) => AssertRead(Sheet(header, row));

    [Theory]
    [InlineData("", "Grand Total,\"1,562\",\n", "row 6 is left out as a total")]
    [InlineData("", ",1562,222\n", "row 6 is left out as a total")]
    [InlineData("", "09:00-11:00,1562,222\n", "row 6 is left out as a total")]
    [InlineData("\nTotal,1562,222", "", "row 2 is left out as a total")]
    [InlineData("", "Total,1562,\nAverage,390.5,218\n", "rows 6-7 are left out as totals")]
    [InlineData("", "\nSource: our own\n", "row 7 is left out, having no time and no figures")]
    public void Totals_and_remarks_are_left_out_and_named(string above, string below, string note)
    {
        string times = below.Contains('-') ? "09:00-09:30|09:30-10:00|10:00-10:30|10:30-11:00" : Times;
        var notes = AssertRead(Encoding.UTF8.GetBytes(Text(Header + above, "{0},{1},{2}", times) + below));
        Assert.Contains($"t: {note}.", notes);
    }

    [Theory]
    [InlineData(".csv")]
    [InlineData(".tsv")]
    [InlineData(".xlsx")]
    [InlineData(".parquet")]
    [InlineData(".jsonl")]
    public void A_forecast_reads_the_same_in_every_container(string extension)
    {
        object?[][] cells =
        [
            .. Times.Split('|').Zip(Rows, (time, row) => new object?[] { time, 1.0 * row.Calls, 1.0 * row.Seconds }),
            ["Total", 1562.0, null],
        ];
        string[] headers = Header.Split(',');
        var file = new MemoryStream();
        if (extension == ".jsonl")
        {
            var records = cells.Select(row =>
                System.Text.Json.JsonSerializer.Serialize(headers.Zip(row).ToDictionary())
            );
            file.Write(Encoding.UTF8.GetBytes(string.Join('\n', records)));
        }
        else
        {
            Type[] types = [typeof(string), typeof(double), typeof(double)];
            TableWriters.Write(new([.. headers.Zip(types)], cells, IsAscii: true), file, extension);
        }

        Assert.Contains(AssertRead(file.ToArray()), note => note.EndsWith("as a total.", StringComparison.Ordinal));
        Assert.Equal(Times.Split('|'), Documents(file.ToArray(), $"t{extension}").Select(row => row.FindName()));
    }

    // Typed as 2:36, a handle time becomes hours and minutes, which style 5 goes on showing as 2:36.
    [Theory]
    [InlineData(6, 1)]
    [InlineData(5, 60)]
    public void A_workbooks_time_cells_are_read_as_they_show(int style, int factor)
    {
        string Number(string place, double value, int shown) =>
            string.Create(CultureInfo.InvariantCulture, $"<c r='{place}' s='{shown}'><v>{value}</v></c>");
        string header = Tables.TextCell("A1", "Time") + Tables.TextCell("B1", "Calls") + Tables.TextCell("C1", "AHT");
        var rows = Rows.Select(
            (row, i) =>
                $"<row r='{i + 2}'>{Number($"A{i + 2}", (18 + i) / 48.0, 5)}{Number($"B{i + 2}", row.Calls, 0)}"
                + $"{Number($"C{i + 2}", factor * row.Seconds / 86_400.0, style)}</row>"
        );
        AssertRead(Tables.Workbook($"<row r='1'>{header}</row>{string.Concat(rows)}"));
    }

    [Fact]
    public void Among_whole_calls_a_point_separates_thousands() =>
        AssertRead(
            Encoding.UTF8.GetBytes(
                Text(Header, "{0},{1},{2}", Times).Replace("1280", "1.280", StringComparison.Ordinal)
            )
        );

    [Fact]
    public async Task A_cover_sheet_is_passed_over()
    {
        var file = new MemoryStream();
        await using (var book = await SpreadCheetah.Spreadsheet.CreateNewAsync(file))
        {
            await book.StartWorksheetAsync("Cover");
            await book.AddHeaderRowAsync(["Prepared on", "2025-03-13"]);
            await book.StartWorksheetAsync("Monday");
            foreach (string line in Text(Header, "{0},{1},{2}", Times).Split('\n'))
            {
                await book.AddHeaderRowAsync(line.Split(','));
            }

            await book.FinishAsync();
        }

        Assert.Contains("only 'Monday' is read", AssertRead(file.ToArray())[0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Time,Calls,AHT", "{0},{1},{4}", Times, "has no unit; head the column 'AHT (s)', 'AHT (min)'")]
    [InlineData("Time,Calls,AHT", "{0},{1},00:04", Times, "minutes and seconds or hours and minutes")]
    [InlineData(Header, "{0},{1},{2}", "09:00|09:30|09:50|10:20", "20 min apart and some 30 min")]
    [InlineData(Header, "{0},{1},{2}", "Mon|Tue|Wed|Thu", "a row's length is not known")]
    [InlineData("Time,Calls,Volume,AHT", "{0},{1},5,{2}", Times, "could be in 'Calls' and 'Volume' alike")]
    [InlineData("Time,Mon,Tue,AHT", "{0},{1},5,{2}", Times, "no column gives the calls")]
    [InlineData("Time,Calls,Talk (s),Wrap (s)", "{0},{1},{2},30", Times, "no column gives the average handle time")]
    [InlineData(Header, "{0},{1},{2}", "morning|09:30|10:00|10:30", "row 2, column 'Interval': 'morning' is no time")]
    public void What_could_be_misread_is_refused(string header, string row, string times, string cause)
    {
        var first = Documents(Sheet(header, row, times), "t")[0];
        string message = Assert.Throws<InputException>(() => Load(first, "servers=500")).Message;
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    private static string Text(string header, string row, string times)
    {
        var lines = times
            .Split('|')
            .Zip(
                Rows,
                (time, own) =>
                    string.Format(
                        CultureInfo.InvariantCulture,
                        row,
                        time,
                        own.Calls,
                        own.Seconds,
                        $"{own.Seconds / 60:00}:{own.Seconds % 60:00}",
                        own.Seconds / 60.0
                    )
            );
        return $"{header}\n{string.Join('\n', lines)}\n";
    }

    private static byte[] Sheet(string header, string row, string times = Times) =>
        Encoding.UTF8.GetBytes(Text(header, row, times));

    /// <returns>What the reader said.</returns>
    private static List<string> AssertRead(byte[] file)
    {
        var notes = new List<string>();
        var classes = Documents(file, "t", notes.Add).ConvertAll(row => Load(row, "servers=500").System.Classes[0]);

        Assert.Equal(Rows.Length, classes.Count);
        foreach (var (own, (calls, seconds)) in classes.Zip(Rows))
        {
            Close.Relative(calls / 1800.0, own.Rate!.Value, 1e-9);
            Close.Relative(seconds, own.Service.Mean, 1e-9);
        }

        return notes;
    }
}
