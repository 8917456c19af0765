using System.Text;
using static Surrogate.Formats.Tests.Reading;

namespace Surrogate.Formats.Tests;

public class SystemTableTests
{
    [Theory]
    [InlineData("servers,rate,service,waitLimit\n4,0.5/min,240s,20s")]
    [InlineData("Monday\n\nSERVERS; Rate ;Service Mean;wait_limit\n;;;\n4;0,5/min;00:04:00;20 s\n")]
    [InlineData(
        "servers\tcalls\tinterval\tservice.Mean\tWait Limit\tNotes\t# id\n4\t15\t00:30:00\t4min\t20s\tquiet\t7\n"
    )]
    [InlineData("servers,rate (per hour),service [min],waitLimit (s)\n4,30,4,20\n")]
    [InlineData("servers,timeUnit,classes.0.rate,classes.0.service,waitLimit,buffer\n4,s,30/h,{mean: 240},20,\n")]
    [InlineData("servers,service.scv,service,rate,waitLimit\n4,1,4min,30/h,20s\n")]
    public void Every_spelling_of_a_row_is_the_same_system(string table)
    {
        // Without an extension, the content shows that it is a table.
        foreach (var (source, encoding) in new[] { ("t.csv", Encoding.UTF8), ("t.txt", Encoding.Unicode) })
        {
            var system = Load(
                Assert.Single(Documents([.. encoding.Preamble, .. encoding.GetBytes(table)], source))
            ).System;
            Assert.Equal(
                (4, null, 240, 20),
                (system.Servers, system.Buffer, system.Classes[0].Service.Mean, system.WaitLimit)
            );
            Close.Relative(30 / 3600.0, system.Classes[0].Rate, 1e-12);
        }
    }

    [Theory]
    [InlineData("<c r='D2' t='e'><f>NA()</f><v>#N/A</v></c>", "#N/A")]
    [InlineData("<c t='e'><v>#DIV/0!</v></c>", "#DIV/0!")]
    public void A_formulas_error_in_an_optional_column_fails_its_row(string cell, string text)
    {
        string[] headers = ["servers", "rate", "service", "patience"];
        string Row(int r, string last) =>
            $"<row r='{r}'>{string.Concat("ABC".Select(column => $"<c r='{column}{r}'><v>2</v></c>"))}{last}</row>";
        byte[] workbook = Tables.Workbook(
            $"<row r='1'>{string.Concat(headers.Select((header, i) => Tables.TextCell($"{"ABCD"[i]}1", header)))}</row>"
                + Row(2, cell)
                + Row(4, "")
        );
        var rows = Documents(workbook, "t.xlsx");

        Assert.StartsWith(
            $"t.xlsx, row 2, column 'patience': patience: '{text}' is not allowed",
            Assert.Throws<InputException>(() => Load(rows[0])).Message,
            StringComparison.Ordinal
        );
        Assert.Null(Load(rows[1]).System.Classes[0].Patience);
    }

    [Fact]
    public void Classes_keep_the_order_of_the_header_and_an_empty_one_is_left_out()
    {
        string table =
            "servers,b.patience,\"\"\"a.v2\"\".rate\",'a.v2'.service,B rate,classes.b.service,b.join\n"
            + "9,,1,1,2,1,\"[1, 0.5]\"\n9,,1,1,,,";
        var systems = Documents(Encoding.UTF8.GetBytes(table), "t.csv").ConvertAll(row => Load(row).System);

        Assert.Equal([("b", 2.0), ("a.v2", 1.0)], systems[0].Classes.Select(c => (c.Name, c.Rate!.Value)));
        Assert.Equal([1, 0.5], systems[0].Classes[0].Join);
        Assert.Equal("a.v2", Assert.Single(systems[1].Classes).Name);
    }

    [Fact]
    public void A_workbook_gives_its_times_as_names_and_as_durations()
    {
        string[] headers = ["name", "servers", "rate", "service"];
        string header = string.Concat(headers.Select((text, i) => Tables.TextCell($"{(char)('A' + i)}1", text)));
        byte[] workbook = Tables.Workbook(
            $"<row r='1'>{header}</row><row r='2'><c r='A2' s='1'><v>0.375</v></c><c r='B2'><v>7</v></c>"
                + $"{Tables.TextCell("C2", "9/h")}<c r='D2' s='1'><v>0.003125</v></c></row>"
        );
        var system = Load(Assert.Single(Documents(workbook, "standard input"))).System;

        Assert.Equal(("09:00", 7, 270), (system.Name, system.Servers, system.Classes[0].Service.Mean));
    }

    [Fact]
    public void A_system_that_is_named_as_a_total_is_kept_with_a_warning()
    {
        var warnings = new List<string>();
        Assert.Equal(
            2,
            Documents("name,servers,rate,service\na,4,1,1\nTotal,4,1,1"u8.ToArray(), "t.csv", warnings.Add).Count
        );
        Assert.StartsWith("t.csv, row 3: it is named as a total", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_bad_cell_fails_only_its_row() =>
        Assert.Equal(
            "4 | t.csv, row 3, column 'Rate' | t.csv, row 4, column 'Rate' | t.csv, row 5 | t.csv, row 6 | 8",
            Outline("servers,Rate,service\n4,1,1\n5,x,1\n6,\"1,200\",1\n7,,1\n7,1,1,1\n8,1,1", "t.csv")
        );

    [Theory]
    [InlineData("servers,rate,servce\n4,1,1", "row 1, column 'servce'", "did you mean 'service'?")]
    [InlineData("servers,Arrival rate,service\n4,1,1", "column 'Arrival rate'", "no such field")]
    [InlineData("servers,rate,service.maen\n4,1,1", "column 'service.maen'", "did you mean 'mean'?")]
    [InlineData("servers,rate,service,Rate\n4,1,1,2", "column 'Rate'", "column 'rate' gives this field too")]
    [InlineData("servers,rate,service,service.mean\n4,1,1,2", "row 2, column 'service.mean'", "another column")]
    [InlineData("servers,rate,service (weeks)\n4,1,1", "column 'service (weeks)'", "'weeks' is no unit")]
    [InlineData("servers,rate,service\n4,1/h,04:30", "row 2, column 'service'", "00:04:30")]
    [InlineData("servers,rate,service\n4,\"1,200\",1", "row 2, column 'rate'", "--decimal")]
    [InlineData("servers,rate,,service\n4,1,5,1", "row 2, column '3'", "no header")]
    [InlineData("4,1,1\n5,1,1", "t.csv", "no header")]
    [InlineData("servers,rate,service\n", "t.csv", "holds no system")]
    public void A_table_that_could_be_misread_is_refused(string table, string place, string cause)
    {
        string message = Refusal(table, "t.csv");
        Assert.Contains(place, message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }
}
