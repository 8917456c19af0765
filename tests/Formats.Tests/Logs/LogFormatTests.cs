using System.Globalization;
using System.Security;
using System.Text;
using System.Text.Json;
using Parquet;
using Parquet.Schema;

namespace Surrogate.Formats.Tests;

public class LogFormatTests
{
    public static TheoryData<string> Samples => [.. LogSamples.Names];

    /// <summary>Those whose format goes by its columns' names, and so in any container.</summary>
    public static TheoryData<string> NamedSamples =>
        [
            .. LogSamples.Names.Where(name =>
                LogSamples.Open(name) is var (_, table, format) && format!.Recognises(table)
            ),
        ];

    [Theory]
    [InlineData("ab", "ApacheBench", 0)]
    [InlineData("alb", "Load Balancer", 2)]
    [InlineData("apache", "an Apache log", 1)]
    [InlineData("asterisk", "Asterisk", 3)]
    [InlineData("caddy", "Caddy", 2)]
    [InlineData("calls", "call centre", 1)]
    [InlineData("envoy", "Istio text", 1)]
    [InlineData("envoy-json", "Istio JSON", 1)]
    [InlineData("github", "GitHub", 3)]
    [InlineData("haproxy", "HAProxy HTTP", 1)]
    [InlineData("haproxy-clf", "HAProxy HTTP", 1)]
    [InlineData("haproxy-tcp", "HAProxy TCP", 2)]
    [InlineData("iis", "W3C", 0)]
    [InlineData("istio", "Istio text", 2)]
    [InlineData("jmeter", "JMeter", 1)]
    [InlineData("jmeter-xml", "JMeter", 2)]
    [InlineData("k6", "k6 CSV", 2)]
    [InlineData("k6-json", "k6 JSON", 2)]
    [InlineData("ltsv", "LTSV log from nginx", 1)]
    [InlineData("ltsv-apache", "LTSV log from Apache", 0)]
    [InlineData("mariadb", "MariaDB", 0)]
    [InlineData("mooncake", "Mooncake", 0)]
    [InlineData("mysql", "MySQL", 0)]
    [InlineData("nginx", "an nginx log", 1)]
    [InlineData("nginx-json", "an nginx log", 1)]
    [InlineData("nginx-named", "an nginx log", 0)]
    [InlineData("nginx-upstream", "an nginx log", 1)]
    [InlineData("nginx-upstream-first", "an nginx log", 0)]
    [InlineData("otlp", "OpenTelemetry", 1)]
    [InlineData("postgres", "PostgreSQL", 3)]
    [InlineData("slurm", "Slurm", 3)]
    [InlineData("swf", "Standard Workload", 1)]
    [InlineData("traefik", "Traefik text", 0)]
    [InlineData("traefik-json", "Traefik JSON", 1)]
    [InlineData("uwsgi", "uWSGI", 1)]
    [InlineData("vegeta", "vegeta", 1)]
    [InlineData("vegeta-json", "vegeta", 1)]
    [InlineData("w3c", "W3C", 1)]
    [InlineData("zipkin", "Zipkin", 2)]
    public void A_format_is_recognised_and_its_other_rows_are_counted(string name, string format, int skipped)
    {
        var log = LogText.Read(LogSamples.Text(name), LogSamples.Options(name));

        Assert.Equal(LogSamples.Two, log.Shown());
        Assert.Contains(format, log.Guesses[0]);
        Assert.Equal(
            skipped == 0 ? null : $"Skipped {skipped} of {skipped + 2} rows",
            log.Caveats.FirstOrDefault(caveat => caveat.StartsWith("Skipped", StringComparison.Ordinal))?.Split(':')[0]
        );
    }

    [Theory]
    [InlineData("uwsgi")]
    [InlineData("haproxy")]
    [InlineData("nginx")]
    public void Lines_copied_with_no_break_spaces_read_the_same(string name) =>
        Assert.Equal(LogSamples.Two, LogText.Read(LogSamples.Text(name).Replace(' ', '\u00A0')).Shown());

    [Fact]
    public void The_first_request_may_follow_many_other_messages() =>
        Assert.Equal(
            LogSamples.Two,
            LogText
                .Read(
                    string.Concat(Enumerable.Repeat("2024-03-04 09:00:00 UTC [7] LOG:  checkpoint starting\n", 1500))
                        + LogSamples.Text("postgres")
                )
                .Shown()
        );

    [Fact]
    public void Every_format_has_a_sample() =>
        Assert.Equal(
            KnownFormats.All.Select(format => format.Name).Order(),
            LogSamples.Names.Select(name => LogSamples.Open(name).Format!.Name).Distinct().Order()
        );

    [Theory]
    [MemberData(nameof(Samples))]
    public void A_log_reads_the_same_however_its_text_was_saved(string name)
    {
        string text = LogSamples.Text(name);
        byte[][] saved =
        [
            Encoding.UTF8.GetBytes("\uFEFF" + text.Replace("\n", "\r\n")),
            Encoding.UTF8.GetBytes(text.TrimEnd()),
            Encoding.UTF8.GetBytes(text + "\n \n"),
            Encoding.Unicode.GetBytes("\uFEFF" + text),
            Tables.Gzip(Encoding.UTF8.GetBytes(text)),
        ];

        Assert.All(saved, bytes => Assert.Equal(LogSamples.Two, LogText.Read(bytes, LogSamples.Options(name)).Shown()));
    }

    [Theory]
    [MemberData(nameof(NamedSamples))]
    public async Task A_log_reads_the_same_in_every_container(string name)
    {
        var (_, table, _) = LogSamples.Open(name);
        string[] header = [.. table.Header];
        string[][] rows =
        [
            .. table.Sample.Select(row => table.Columns.Select(column => row[column].ToString()).ToArray()),
        ];
        byte[][] containers =
        [
            Separated(',', [header, .. rows]),
            Separated('\t', [header, .. rows]),
            JsonLines(header, rows),
            Workbook([header, .. rows]),
            await ParquetAsync(header, rows),
        ];

        Assert.All(
            containers,
            bytes => Assert.Equal(LogSamples.Two, LogText.Read(bytes, LogSamples.Options(name)).Shown())
        );
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void A_damaged_log_gives_a_result_or_a_clear_error(string name)
    {
        string[] pieces =
        [
            .. "\" ' \\ [ ] { } | / : , ; # - + . = < > 0 -1 1e999 99999999999999999999 null é 😀 \\uD800".Split(' '),
            " ",
            "\t",
            "\n",
            "",
        ];
        RowCondition[] abandoned = [RowCondition.Parse("--abandoned", "2~1")];
        string original = LogSamples.Text(name);
        var random = new Random(original.Length);
        int results = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            string text = original;
            for (int edits = random.Next(1, 5); edits > 0; edits--)
            {
                int at = random.Next(text.Length + 1);
                int end = Math.Min(text.Length, at + random.Next(random.Next(4) == 0 ? 60 : 3));
                string other = original.Substring(random.Next(original.Length - 12), random.Next(12));
                text = text[..at] + (random.Next(3) == 0 ? other : pieces[random.Next(pieces.Length)]) + text[end..];
            }

            text = random.Next(8) == 0 ? text[..random.Next(text.Length + 1)] : text;
            var options = LogSamples.Options(name) with { Abandoned = trial % 5 == 0 ? abandoned : [] };
            var error = Record.Exception(() =>
            {
                var log = LogText.Read(text, options).Requests;
                Assert.True(
                    log.Arrivals[0] == 0 && log.Seconds >= 0 && !log.Services.ContainsAnyInRange(long.MinValue, -1)
                );
                results++;
            });
            Assert.True(
                error is null || (error is InputException && error.Message.StartsWith("log", StringComparison.Ordinal)),
                $"{error}\n{text}"
            );
        }

        Assert.InRange(results, Trials / 20, Trials);
    }

    private static int Trials { get; } =
        int.Parse(Environment.GetEnvironmentVariable("SURROGATE_FUZZ_TRIALS") ?? "100", CultureInfo.InvariantCulture);

    private static double? Number(string cell) => NodeValues.TryParseNumber(cell, out double number) ? number : null;

    private static byte[] Separated(char separator, string[][] rows) =>
        Encoding.UTF8.GetBytes(
            string.Join(
                '\n',
                rows.Select(row => string.Join(separator, row.Select(cell => $"\"{cell.Replace("\"", "\"\"")}\"")))
            )
        );

    private static byte[] JsonLines(string[] header, string[][] rows) =>
        Encoding.UTF8.GetBytes(
            string.Join(
                '\n',
                rows.Select(row =>
                    JsonSerializer.Serialize(
                        header
                            .Zip(row)
                            .ToDictionary(field => field.First, field => (object?)Number(field.Second) ?? field.Second)
                    )
                )
            )
        );

    private static byte[] Workbook(string[][] rows)
    {
        string Cell(string text, string place) =>
            Number(text) is null
                ? Tables.TextCell(place, SecurityElement.Escape(text))
                : $"<c r='{place}'><v>{text}</v></c>";

        string Cells(string[] row, int number) =>
            string.Concat(row.Select((text, j) => Cell(text, $"{(char)('A' + j)}{number}")));

        return Tables.Workbook(string.Concat(rows.Select((row, i) => $"<row r='{i + 1}'>{Cells(row, i + 1)}</row>")));
    }

    private static async Task<byte[]> ParquetAsync(string[] header, string[][] rows)
    {
        DataField[] fields =
        [
            .. header.Select(
                (name, j) =>
                    rows.All(row => row[j] == "" || Number(row[j]) is not null)
                        ? (DataField)new DataField<double?>(name)
                        : new DataField<string>(name)
            ),
        ];
        var bytes = new MemoryStream();
        await using (var writer = await ParquetWriter.CreateAsync(new(fields), bytes))
        {
            using var group = writer.CreateRowGroup();
            foreach (var (j, field) in fields.Index())
            {
                await (
                    field is DataField<string>
                        ? group.WriteAsync(field, rows.Select(row => row[j]).ToArray())
                        : group.WriteAsync<double>(field, rows.Select(row => Number(row[j])).ToArray())
                );
            }
        }

        return bytes.ToArray();
    }
}
