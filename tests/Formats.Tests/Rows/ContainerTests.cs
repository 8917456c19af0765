namespace Surrogate.Formats.Tests;

/// <summary>
/// The samples hold the same three rows, as pyarrow 25, DuckDB 1.5, Polars, pandas and openpyxl write them.
/// </summary>
public class ContainerTests
{
    [Theory]
    [InlineData("arrow.parquet")]
    [InlineData("polars.parquet")]
    [InlineData("duckdb-v2.parquet")]
    [InlineData("pandas.xlsx")]
    [InlineData("dates-1904.xlsx")]
    public void Dates_durations_booleans_and_fractions_read_the_same_from_every_writer(string sample) =>
        Assert.Equal(
            [
                "at|took|ok|share",
                "2025-03-01 09:00:00.25|0.25s|true|0.5",
                "2025-03-01 09:00:01||false|0.25",
                "2025-03-01 09:00:03.5|90.5s|true|1.5",
            ],
            Tables.Lines(Tables.Open(Sample(sample)))
        );

    [Fact]
    public void Run_length_encoded_booleans_are_left_out_with_a_warning()
    {
        var warnings = new List<string>();
        var rows = RowReader.Open(new MemoryStream(Sample("arrow-v2.parquet")), "t", new(), warnings.Add);

        Assert.Equal("2025-03-01 09:00:03.5|90.5s|1.5", Tables.Lines(rows)[3]);
        Assert.Contains("'ok' is left out", Assert.Single(warnings));
    }

    [Fact]
    public void Fractions_that_a_workbook_shows_rounded_are_not_taken_for_days()
    {
        string Row(int row, double value) => $"<row r='{row}'><c r='A{row}' s='4'><v>{value}</v></c></row>";
        byte[] book = Tables.Workbook(
            $"<row r='1'>{Tables.TextCell("A1", "took")}</row>{Row(2, 0.25)}{Row(3, 0.031)}{Row(4, 0.4)}"
        );

        Assert.Equal(["took", "0.25", "0.031", "0.4"], Tables.Lines(Tables.Open(book)));
    }

    // It has one unknown field of a number, and then ends without the mark that closes it.
    [Fact]
    public void A_Parquet_footer_that_breaks_off_is_refused()
    {
        byte[] file = [.. "PAR1"u8, 0x04, 0x7E, 0x02, 0x04, 4, 0, 0, 0, .. "PAR1"u8];
        Assert.Contains("cannot be read", Assert.Throws<InputException>(() => Tables.Open(file)).Message);
    }

    internal static byte[] Sample(string name) =>
        File.ReadAllBytes(Repository.PathOf($"tests/Formats.Tests/Rows/Samples/{name}"));
}
