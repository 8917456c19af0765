using System.IO.Compression;
using System.Xml.Linq;
using ExcelDataReader;

namespace Surrogate.Cli.Tests;

/// <summary>
/// By Erlang C, 100 calls of 3 minutes in half an hour need 14 agents, who answer 88.835% within 20 s, and 10 calls
/// need 3, who answer 92.721%.
/// </summary>
public sealed class ForecastCommandTests : IDisposable
{
    private const string Sheet = """
        Interval,Calls Offered,AHT,Notes,name2
        09:00,100,03:00,=1+1,007
        09:30,10,03:00,,
        10:00,0,-,closed,
        Total,110,,,
        """;

    private static readonly string[] Size = ["size", "-", "--target", "serviceLevel>=80%", "--set", "waitLimit=20s"];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Other_columns_come_through_to_the_results()
    {
        var run = Run.Of(Sheet, [.. Size, "--json", "--out", folder.PathOf("r.csv")]).Succeeded();

        Assert.Equal([14, 3, 0], run.Results.Select(result => result.GetProperty("servers").GetInt32()));
        Assert.Equal(
            """{"Interval":"09:00","Notes":"=1+1","name2":"007"}""",
            run.Results[0].GetProperty("columns").GetRawText()
        );
        Assert.Matches(
            "^Interval,Calls Offered,AHT,Notes,name2,name,servers,.*\n09:00,100,03:00,'=1\\+1,007,09:00,14,",
            File.ReadAllText(folder.PathOf("r.csv"))
        );
        Assert.Matches("10:00 +0 .* closed", Run.Of(Sheet, Size).Output);
    }

    [Fact]
    public void The_workbook_has_the_planners_columns_then_the_staffing_and_totals()
    {
        Run.Of(Sheet, [.. Size, "--shrinkage", "30%", "--out", folder.PathOf("r.xlsx")]).Succeeded();
        var (names, rows) = ReadFirstSheet();

        Assert.Equal(["Staffing", "results"], names);
        Assert.Equal(
            "Interval|Calls Offered|AHT|Notes|name2|Agents|Staff|Service level|Occupancy|Average wait (s)|Agent hours|"
                + "Staff hours",
            string.Join('|', rows[0])
        );
        Assert.Equal(["09:00", 100.0, "03:00", "=1+1", "007", 14.0, 20.0], rows[1][..7]);
        Assert.Equal(["Total", 110.0, 8.5, 12.5], [.. rows[4][..2], .. rows[4][10..]]);
        Close.Relative((100 * 0.88835 + 10 * 0.92721) / 110, (double)rows[4][7]!, 1e-4);
        Close.Relative(11.0 / 17, (double)rows[4][8]!, 1e-9);
        Assert.Equal(["Peak", 14.0, 20.0], [rows[5][0], .. rows[5][5..7]]);
        Assert.Contains("formatCode=\"0.0%\"", Part("xl/styles.xml").ToString(), StringComparison.Ordinal);
        Assert.Equal(
            ["SUM(B2:B4)", "SUM(K2:K4)", "SUM(L2:L4)", "MAX(F2:F4)", "MAX(G2:G4)"],
            Part("xl/worksheets/sheet1.xml")
                .Descendants()
                .Where(each => each.Name.LocalName == "f")
                .Select(f => f.Value)
        );
    }

    [Fact]
    public void The_workbook_can_be_read_as_a_forecast_again()
    {
        Run.Of(Sheet, [.. Size, "--out", folder.PathOf("r.xlsx")]).Succeeded();
        var again = Run.Of("", [Size[0], folder.PathOf("r.xlsx"), .. Size[2..], "--json"]).Succeeded();

        Assert.Equal([14, 3, 0], again.Results.Select(result => result.GetProperty("servers").GetInt32()));
    }

    [Fact]
    public void A_table_of_fields_has_its_results_on_the_first_sheet()
    {
        Run.Of("name,calls,interval,service\na,100,30min,3min", [.. Size, "--out", folder.PathOf("r.xlsx")])
            .Succeeded();
        var (names, rows) = ReadFirstSheet();

        Assert.Equal(["results", "Staffing"], names);
        Assert.Equal(["a", 14.0], rows[1][..2]);
    }

    [Theory]
    [InlineData(
        """{"name": "\uFFFE", "servers": 1, "classes": [{"name": "a\uFFFE\uFFFF", "rate": 1, "service": 0.5}]}"""
    )]
    [InlineData("Time,Calls,AHT,Agents,a\uFFFE\n09:00,1,99,1,\uFFFE\n09:30,1,99,1,x\u0001y")]
    public void A_character_that_XML_forbids_leaves_the_workbook_valid(string input)
    {
        Run.Of(input, "solve", "-", "--out", folder.PathOf("r.xlsx")).Succeeded();
        Assert.Contains("a\uFFFD", Part("xl/worksheets/sheet1.xml").Value, StringComparison.Ordinal);
    }

    [Fact]
    public void One_fault_is_one_message_with_its_rows()
    {
        var rows = Enumerable.Range(0, 300).Select(i => $"2,{(i == 100 ? "1" : $"x{i}")},{(i == 100 ? 0 : 1)}");
        var run = Run.Of($"servers,rate (per s),service (s)\n{string.Join('\n', rows)}", "solve", "-");

        Assert.Collection(
            run.Errors.TrimEnd().Split('\n'),
            first => Assert.Matches(@"rows 2-101 and 103-301, column 'rate \(per s\)': .*'x0'.*row 2\)$", first),
            second => Assert.Contains("row 102, column 'service (s)'", second, StringComparison.Ordinal),
            last => Assert.Equal("error: 300 of 300 systems failed", last)
        );
    }

    [Fact]
    public void Outside_a_table_a_fault_is_told_at_once_and_its_repeats_at_the_end()
    {
        var run = Run.Of(string.Concat(Enumerable.Repeat("{\"servers\": 1}\n", 50)), "solve", "-");
        Assert.Matches(
            "^error: .* line 1: .*\nerror: .* lines 2-50: the same fault.*\nerror: 50 of 50.*\n$",
            run.Errors
        );
    }

    private XElement Part(string name)
    {
        using var workbook = ZipFile.OpenRead(folder.PathOf("r.xlsx"));
        using var part = workbook.GetEntry(name)!.Open();
        return XElement.Load(part);
    }

    private (List<string> Names, List<object?[]> Rows) ReadFirstSheet()
    {
        System.Text.Encoding.RegisterProvider(System.Text.CodePagesEncodingProvider.Instance);
        using var reader = ExcelReaderFactory.CreateReader(File.OpenRead(folder.PathOf("r.xlsx")));
        var rows = new List<object?[]>();
        while (reader.Read())
        {
            rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)]);
        }

        List<string> names = [reader.Name];
        while (reader.NextResult())
        {
            names.Add(reader.Name);
        }

        return (names, rows);
    }
}
