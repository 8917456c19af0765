using System.Globalization;
using System.IO.Compression;
using ParquetSharp;
using Surrogate.Formats;

namespace Surrogate.Cli.Tests;

public sealed class OutFileTests : IDisposable
{
    private const string Systems = """
        {"name": "=1+1", "servers": 1, "rate": 1, "service": 0.5}
        {"name": "@bad", "servers": 0, "rate": 1, "service": 0.5}
        {"name": "é, \"x\"", "servers": 1, "classes": [{"name": "a.b", "rate": 1, "service": 0.75}]}
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("r.csv", "'")]
    [InlineData("r.TSV", "'")]
    [InlineData("r.xlsx", "")]
    [InlineData("r.parquet", "")]
    [InlineData("r.jsonl", "")]
    public void Each_system_has_its_row_and_a_name_stays_text(string name, string guard)
    {
        var run = Run.Of(Systems, "solve", "-", "--out", folder.PathOf(name));
        var rows = ReadBack(name);

        Assert.Equal((2, $"Wrote 3 rows to {folder.PathOf(name)}.\n"), (run.Status, run.Output));
        Assert.Equal([$"{guard}=1+1", $"{guard}@bad", "é, \"x\""], rows.Select(row => row["name"]));
        Assert.Equal(["0.5", "", "0.75"], rows.Select(row => row["utilization"]));
        Close.Relative(3, double.Parse(rows[2]["overall.meanResponse"], CultureInfo.InvariantCulture), 1e-12);
        Assert.Contains("line 2: servers", rows[1]["error"], StringComparison.Ordinal);
        Assert.True(name == "r.jsonl" || rows[2]["classes.\"a.b\".meanBusy"] == "0.75");
        Assert.Single(Directory.GetFileSystemEntries(folder.PathOf("")));
    }

    [Fact]
    public void Other_readers_see_no_formula_and_typed_columns()
    {
        Run.Of(Systems, "solve", "-", "--out", folder.PathOf("r.xlsx"));
        Run.Of(Systems, "solve", "-", "--out", folder.PathOf("r.parquet"));
        using var workbook = ZipFile.OpenRead(folder.PathOf("r.xlsx"));
        using var sheet = new StreamReader(workbook.GetEntry("xl/worksheets/sheet1.xml")!.Open());
        using var parquet = new ParquetFileReader(folder.PathOf("r.parquet"));
        using var group = parquet.RowGroup(0);

        Assert.DoesNotContain("<f", sheet.ReadToEnd(), StringComparison.Ordinal);
        Assert.Equal([0.5, null, 0.75], group.Column(3).LogicalReader<double?>().ReadAll(3));
    }

    [Fact]
    public void A_days_table_gives_a_row_of_staffing_for_each_half_hour()
    {
        string day = Repository.PathOf("data/examples/call-centre-day.csv");
        Run.Of("", "size", day, "--target", "serviceLevel>=80%", "--shrinkage", "0.5", "--out", folder.PathOf("r.csv"))
            .Succeeded();
        var rows = ReadBack("r.csv");

        Assert.Equal(24, rows.Count);
        Assert.Equal(
            [("07:00", "0", "0"), ("07:30", "3", "6")],
            rows.Take(2).Select(row => (row["name"], row["servers"], row["staff"]))
        );
    }

    [Theory]
    [InlineData("in.jsonl", Run.Small, "is the input")]
    [InlineData("link/in.jsonl", Run.Small, "is the input")]
    [InlineData("old.txt", Run.Small, "names no format")]
    [InlineData("none/r.csv", Run.Small, "folder that does not exist")]
    [InlineData("old.csv", "{}", "no system was answered")]
    public void No_file_is_lost(string name, string input, string cause)
    {
        File.WriteAllText(folder.PathOf("in.jsonl"), input);
        File.WriteAllText(folder.PathOf("old.csv"), "kept");
        Directory.CreateSymbolicLink(folder.PathOf("link"), ".");
        var run = Run.Of("", "solve", folder.PathOf("in.jsonl"), "--out", folder.PathOf(name));

        Assert.Equal(2, run.Status);
        Assert.Contains(cause, run.Errors, StringComparison.Ordinal);
        Assert.Equal(
            (input, "kept"),
            (File.ReadAllText(folder.PathOf("in.jsonl")), File.ReadAllText(folder.PathOf("old.csv")))
        );
        Assert.Equal(3, Directory.GetFileSystemEntries(folder.PathOf("")).Length);
    }

    private List<Dictionary<string, string>> ReadBack(string name)
    {
        using var stream = File.OpenRead(folder.PathOf(name));
        using var reader = RowReader.Open(stream, name, new());
        var rows = new List<Dictionary<string, string>>();
        while (reader.Read())
        {
            rows.Add(
                reader.Header.Index().ToDictionary(column => column.Item, column => reader[column.Index].ToString())
            );
        }

        return rows;
    }
}
