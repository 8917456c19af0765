using System.Text.Json;
using CsCheck;

namespace Surrogate.Formats.Tests;

public class QueueAnswerTests
{
    private const string Hostile = "a\u001b[2J\n\u009b\u202e\"\\ué";

    [Fact]
    public void Json_tells_a_figure_that_does_not_exist_from_one_that_is_not_given()
    {
        var json = Json(Sample());
        var starved = json.GetProperty("classes")[1];

        Assert.Equal(JsonValueKind.Null, starved.GetProperty("meanResponse").ValueKind);
        Assert.False(starved.TryGetProperty("p95Response", out _));
        Assert.False(starved.TryGetProperty("intervals", out _));
        Assert.False(starved.GetProperty("reliable").GetBoolean());
        Assert.Equal(
            "name method warnings timeUnit utilization overall classes".Split(' '),
            json.EnumerateObject().Select(p => p.Name)
        );
    }

    [Fact]
    public void Json_keeps_every_digit_and_every_name()
    {
        var first = Json(Sample()).GetProperty("classes")[0];

        Assert.Equal(Hostile, first.GetProperty("name").GetString());
        Assert.Equal(1.0 / 30, first.GetProperty("meanWait").GetDouble());
        Assert.Equal([0.03, 0.04], first.GetProperty("intervals").GetProperty("meanWait").Deserialize<double[]>()!);
    }

    [Fact]
    public void Any_text_and_number_read_back_as_written()
    {
        foreach (var (text, number) in Gen.Select(Gen.String[Gen.Char['\0', '\u2100'], 0, 2000], Gen.Long).Draw(300))
        {
            double figure = BitConverter.Int64BitsToDouble(number);
            var json = new JsonWriter();
            json.StartList(null);
            json.Text(null, text);
            json.Figure(null, figure);
            json.EndList();
            var read = JsonElement.Parse(json.Written);

            Assert.Equal(
                (text, double.IsFinite(figure) ? figure : null),
                (read[0].GetString(), read[1].Deserialize<double?>())
            );
        }
    }

    // So few letters make many names that differ only within, which the reader must not take for one another.
    [Fact]
    public void Any_fields_name_reads_back_as_written()
    {
        foreach (string name in Gen.String[Gen.Char["aaaaaab_\"é\u0161"], 0, 40].Draw(3000))
        {
            var json = new JsonWriter();
            json.StartObject();
            json.Figure(JsonWriter.Escape(name), 1);
            json.EndObject();
            var read = JsonParser.Parse(json.Written, "written", 1);

            Assert.Equal(name, Assert.Single(read.Children).Key);
            Assert.Equal(1, read[name]!.Number);
            Assert.Null(read[name + "a"]);
        }
    }

    [Fact]
    public void The_report_is_in_plain_words_with_no_raw_control_character()
    {
        string text = Sample().ToText(120);

        Assert.Contains(
            "2 servers, busy 7.50% of the time, with room for 1,000 to wait.",
            text,
            StringComparison.Ordinal
        );
        Assert.Matches(@"Average wait +33\.3 ms \(30\.0 to 40\.0\) +- +33\.3 ms\n", text);
        Assert.Matches("Loses under 10% +yes +NO +NO\n", text);
        Assert.Contains("warning: No request of class 1 is served", text, StringComparison.Ordinal);
        Assert.DoesNotContain(text, c => (char.IsControl(c) && c != '\n') || c == '\u202e');
    }

    [Fact]
    public void A_narrow_screen_gets_every_column_within_its_width()
    {
        string[] lines = Sample().ToText(60).Split('\n');

        Assert.All(lines, line => Assert.True(line.Length <= 60, line));
        Assert.Equal(2, lines.Count(line => line.StartsWith("Average wait", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(0.0123456, "s", "12.3 ms")]
    [InlineData(1.5, "min", "90.0 s")]
    [InlineData(7200, "s", "2.00 h")]
    [InlineData(9.996, "s", "10.0 s")]
    [InlineData(0, "min", "0 min")]
    [InlineData(1e-15, "s", "1.00e-15 s")]
    [InlineData(12345.6, "", "12,346")]
    public void A_time_is_shown_in_a_unit_that_suits_it(double time, string unit, string expected) =>
        Assert.Equal(expected, Figures.Time(time, null, TimeUnit.Find(unit)));

    [Fact]
    public void Digits_are_added_where_three_would_mislead()
    {
        Assert.Equal("202.1 (202.0 to 202.3)", Figures.Count(202.14, new(202.01, 202.27)));
        Assert.Equal(("99.97%", "100%"), (Figures.Share(0.9997), Figures.Share(1, new(1 - 1e-9, 1))));
    }

    [Fact]
    public void A_rate_is_shown_per_a_unit_that_suits_it() =>
        Assert.Equal(
            ("250/s", "2.00/h"),
            (Figures.Rate(0.25, null, TimeUnit.Millisecond), Figures.Rate(1 / 30.0, null, TimeUnit.Minute))
        );

    private static QueueAnswer Sample()
    {
        var service = Distribution.Exponential(0.05);
        var system = new QueueSystem(2, 1000, [new(Hostile, 3, service), new(null, 1, service)]) { Name = Hostile };
        var result = ClassOutcomes.ToResult(system, Methods.Simulation, [new(0, 0.5, 1.0 / 30), new(1, 0, 0)], 0.1);
        result.Classes[0].Bound(QueueField.MeanWait, 0.03, 0.04);
        return new(system, result, TimeUnit.Second, 0.1);
    }

    private static JsonElement Json(Answer answer)
    {
        var json = new JsonWriter();
        answer.WriteJson(json);

        Assert.DoesNotContain(System.Text.Encoding.UTF8.GetString(json.Written), char.IsControl);
        return JsonElement.Parse(json.Written);
    }
}
