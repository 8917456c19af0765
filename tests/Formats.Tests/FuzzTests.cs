using System.Text;

namespace Surrogate.Formats.Tests;

/// <summary>Whatever is done to an input, reading it gives a result or an error that is meant for the user.</summary>
public class FuzzTests
{
    private const int Count = 1000;

    private static readonly string[] Forecasts =
    [
        "Week 1\n\nDate,Interval,Calls Offered,AHT,Notes\n2025-03-17,09:00,10,4:10,a\n"
            + ",09:30,\"1,200\",0:04:00,\n,Total,1210,,",
        "Start;End;Volume;AHT\nhh:mm;hh:mm;calls;sec\n9:00 AM;9:30 AM;1,5;200\n9:30 AM;10:00 AM;0;-\n",
        "Time\tCalls per hour\tAHT (min)\tPatience\n09:00-09:30\t5\t3\t1m30s\n09:30-10:00\t6\t4\tPT2M\n",
        "{\"ts\": 1742115600, \"volume\": 7, \"aht_seconds\": 200}\n"
            + "{\"ts\": 1742117400, \"volume\": 8, \"aht_seconds\": 90}",
        "name,a.rate (per h),a.service,b.rate,classes.b.service.mean,b.join\n"
            + "x,1,{p50: 1s},2/s,1 days 00:00:01,\"[1, 0.5]\"\n",
    ];

    [Theory]
    [InlineData("*.yaml")]
    [InlineData("*.json*")]
    public void System_files(string pattern)
    {
        var paths = Directory.GetFiles(Repository.PathOf("data/examples"), pattern).Order(StringComparer.Ordinal);
        string[] seeds =
        [
            .. paths.Select(path => string.Join('\n', File.ReadLines(path).Where(line => line is not ['#', ..]))),
        ];
        Mutations.AssertHandled<InputException>(
            [.. seeds.Select(Encoding.UTF8.GetBytes)],
            Count,
            file => ReadSystems(file)
        );
    }

    [Fact]
    public void Tables_and_forecasts() =>
        Mutations.AssertHandled<InputException>(
            [.. Forecasts.Select(Encoding.UTF8.GetBytes)],
            Count,
            file => ReadSystems(file, "servers=9999")
        );

    [Theory]
    [InlineData("arrow.parquet")]
    [InlineData("duckdb-v2.parquet")]
    [InlineData("pandas.xlsx")]
    public void Containers(string sample) =>
        Mutations.AssertHandled<InputException>(
            [ContainerTests.Sample(sample)],
            Count / 4,
            file => Tables.Lines(Tables.Open(file))
        );

    // Damage to the packed file seldom gets as far as its cells.
    [Fact]
    public void The_cells_of_a_workbook()
    {
        string Row(int row) =>
            $"<row r='{row}'><c r='A{row}' s='5'><v>0.{row}5</v></c><c r='B{row}'><v>12</v></c>"
            + $"<c r='C{row}' s='6'><v>0.003125</v></c></row>";
        string header = Tables.TextCell("A1", "Time") + Tables.TextCell("B1", "Calls") + Tables.TextCell("C1", "AHT");
        Mutations.AssertHandled<InputException>(
            [$"<row r='1'>{header}</row>{Row(2)}{Row(3)}"],
            Count / 2,
            rows => ReadSystems(Tables.Workbook(rows), "servers=9999")
        );
    }

    [Fact]
    public void Ranges_files() =>
        Mutations.AssertHandled<InputException>(
            [File.ReadAllBytes(Repository.PathOf("tests/Formats.Tests/Fixtures/ranges-v1.yaml"))],
            Count,
            file => RangesFile.Read(new MemoryStream(file), "ranges.yaml")
        );

    [Fact]
    public void Options()
    {
        Mutations.AssertHandled<InputException>(
            ["classes.0.service={mean: 1, scv: 2}", "arrivals.scv=4", "join=[1, 0.5]", "\"a.b\".rate=2"],
            Count,
            text => ReadSystems(Encoding.UTF8.GetBytes(Reading.Small), text)
        );
        Mutations.AssertHandled<InputException>(
            ["a.p95Response<=250ms", "serviceLevel>=80%"],
            Count,
            text => TargetText.Parse(text)
        );
        Mutations.AssertHandled<InputException>(
            ["servers=1..20:2", "a.rate=1/s,2/s", "service=10ms..50ms@5"],
            Count,
            text => SweepAxis.Parse(text)
        );
    }

    [Fact]
    public void Replies_of_Prometheus() =>
        Mutations.AssertHandled<IOException>(
            [
                """{"status":"success","warnings":[],"data":{"result":[{"metric":{"le":"1"},"values":[[1.5,"2"],[2,"+Inf"]]}]}}""",
            ],
            Count,
            (string body) => new PrometheusReply(200, Encoding.UTF8.GetBytes(body)).Read("the server", "up")
        );

    [Fact]
    public void A_selector_that_is_accepted_means_the_same_in_a_query() =>
        Mutations.AssertHandled<FormatException>(
            ["""a.b{c="d", "e.f"=~'g'}""", """{"a_b", c!=`d`}"""],
            Count,
            text =>
            {
                var selector = Selector.Parse(text) ?? throw new FormatException();
                Assert.Equal($"{selector}", $"{Selector.Parse(selector.ToQuery(quotesDots: true))}");
            }
        );

    // Each system is read before the first error is thrown.
    private static void ReadSystems(byte[] file, params string[] set)
    {
        Override[] overrides = Array.ConvertAll(set, Override.Parse);
        InputException? first = null;
        foreach (var document in Reading.Documents(file, "input"))
        {
            try
            {
                document.Read(root => SystemReader.Read(root, overrides));
            }
            catch (InputException error)
            {
                first ??= error;
            }
        }

        if (first is not null)
        {
            throw first;
        }
    }
}
