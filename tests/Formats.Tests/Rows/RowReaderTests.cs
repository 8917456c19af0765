using System.Text;
using Parquet;
using Parquet.Schema;
using static Surrogate.Formats.Tests.Tables;

namespace Surrogate.Formats.Tests;

public class RowReaderTests
{
    [Theory]
    [InlineData("name,rate\na,1.5\nb,1200")]
    [InlineData("\uFEFFname;rate\r\na;1,5\r\n;\r\nb;1.200\r\n")]
    [InlineData("sep=;\nname;rate\na;1,5\nb;1 200")]
    [InlineData("Calls, by day\n\nname,rate\n\"a\", \"1.5\"\nname,rate\nb,\"1,200\"")]
    [InlineData("Calls, by day, for March\nname,rate\na,1.5\nb,1.2e3")]
    [InlineData("Report\t\nname\trate\na\t1,5\nb\t1200")]
    [InlineData("{\"name\":\"a\",\"rate\":1.5}\n\n{\"rate\":\"1200\",\"name\":\"b\"}")]
    public void A_table_reads_the_same_however_it_was_saved(string text)
    {
        byte[] utf8 = Encoding.UTF8.GetBytes(text);
        foreach (byte[] bytes in new[] { utf8, Encoding.Unicode.GetBytes(text), Tables.Gzip(utf8) })
        {
            Assert.Equal(["name|rate", "a|1.5", "b|1200"], Lines(Tables.Open(bytes)));
        }
    }

    [Theory]
    [InlineData("00:04:00", "240s")]
    [InlineData("1:02:03,5", "3723.5s")]
    [InlineData("1m30s", "90s")]
    [InlineData("2,5/min", "2.5/min")]
    [InlineData("120/30min", "120/30min")]
    [InlineData("1,5 min", "1.5 min")]
    [InlineData("80%", "0.8")]
    [InlineData("1.234.567,5", "1234567.5")]
    [InlineData("\u22120,125", "-0.125")]
    [InlineData("01.02.2024", "01.02.2024")]
    public void A_value_is_put_as_a_system_file_has_it(string cell, string plain) =>
        Assert.Equal($"a|{plain}", Lines(Tables.Open($"name;value\na;{cell}"))[1]);

    [Theory]
    [InlineData("name,rate\na,\"1,200\"", "--decimal point if it means 1200, or --decimal comma if it means 1.2")]
    [InlineData("name;rate\na;1.200", "--decimal comma if it means 1200")]
    [InlineData("name,service\na,04:30", "minutes and seconds or hours and minutes")]
    [InlineData("name,rate\n5\" disk,1\nb,2\n7\" disk,3", "t, line 2: a quote")]
    public void What_could_be_misread_is_refused(string text, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Lines(Tables.Open(text))).Message);

    [Fact]
    public void Options_settle_the_decimal_mark_and_the_code_page()
    {
        var cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;
        byte[] bytes = cyrillic.GetBytes("name;rate\nчат;1,200");
        Assert.Equal("чат|1.2", Lines(Tables.Open(bytes, new() { CodePage = cyrillic, DecimalMark = ',' }))[1]);
        Assert.Equal("чат|1200", Lines(Tables.Open(bytes, new() { CodePage = cyrillic, DecimalMark = '.' }))[1]);
    }

    [Fact]
    public void Rows_keep_their_numbers_and_flaws_beyond_the_sample()
    {
        using var rows = Tables.Open(
            $"title\nname,rate\n\"two\nlines\",1\n{string.Concat(Enumerable.Repeat("a,1\n", 3000))}b,1,5"
        );
        var flawed = new List<long>();
        while (rows.Read())
        {
            flawed.AddRange(rows.Flaw is null ? [] : [rows.Number]);
        }

        Assert.Equal([3005], flawed);
    }

    [Fact]
    public void A_gzip_file_that_was_cut_short_is_refused()
    {
        string text = "name,rate\n" + string.Concat(Enumerable.Range(0, 5000).Select(i => $"a,{i}\n"));
        byte[] packed = Tables.Gzip(Encoding.UTF8.GetBytes(text));
        Assert.Contains("cut short", Assert.Throws<InputException>(() => Lines(Tables.Open(packed[..^500]))).Message);
    }

    [Fact]
    public void A_workbook_gives_numbers_times_and_dates()
    {
        byte[] book = Tables.Workbook(
            $"<row r='1'>{Tables.TextCell("A1", "Title")}</row>"
                + $"<row "
                + $"r='3'>{string.Concat("ABCD".Select(column => Tables.TextCell($"{column}3", $"{column}")))}</row>"
                + "<row r='4'><c r='A4' s='2'><v>45292.5</v></c><c r='B4' s='1'><v>0.00277777777777778</v></c>"
                + "<c r='C4' s='3'><v>1.5</v></c><c r='D4'><v>1.2</v></c></row>"
        );
        Assert.Equal(["A|B|C|D", "2024-01-01 12:00|240s|129600s|1.2"], Lines(Tables.Open(book)));
        Assert.Equal(4, Tables.Open(book).Sample[0].Number);
    }

    [Fact]
    public async Task Parquet_is_read_across_row_groups_and_beyond_the_sample()
    {
        var schema = new ParquetSchema(
            new DataField<string>("name"),
            new DataField<long?>("count"),
            new DataField<float>("share")
        );
        var bytes = new MemoryStream();
        await using (var writer = await ParquetWriter.CreateAsync(schema, bytes))
        {
            foreach (int[] numbers in Enumerable.Range(0, 3000).Chunk(1500))
            {
                using var group = writer.CreateRowGroup();
                await group.WriteAsync(schema.DataFields[0], numbers.Select(i => $"n{i}").ToArray());
                await group.WriteAsync<long>(
                    schema.DataFields[1],
                    numbers.Select(i => i % 2 == 0 ? i : (long?)null).ToArray()
                );
                await group.WriteAsync<float>(schema.DataFields[2], numbers.Select(_ => 0.1f).ToArray());
            }
        }

        Assert.Equal(
            ["name|count|share", .. Enumerable.Range(0, 3000).Select(i => $"n{i}|{(i % 2 == 0 ? i : "")}|0.1")],
            Lines(Tables.Open(bytes.ToArray()))
        );
        Assert.Contains("Parquet", Assert.Throws<InputException>(() => Tables.Open(bytes.ToArray()[..^20])).Message);
    }
}
