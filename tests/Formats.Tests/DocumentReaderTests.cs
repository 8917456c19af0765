using System.Text;
using CsCheck;
using static Surrogate.Formats.Tests.Reading;

namespace Surrogate.Formats.Tests;

public class DocumentReaderTests
{
    private const string Rest = "\"rate\": 1, \"service\": 0.5";

    [Theory]
    [InlineData("in", "{\"servers\": 1, R}\n\n# note\n{\"servers\": 2, R}", "1 | 2")]
    [InlineData("in", "[{\"servers\": 1, R},\n {\"servers\": 2, R},\n]", "1 | 2")]
    [InlineData("in", "{\n\"servers\": 1, R\n}\n{\n\"servers\": 2, /* two */ R,\n}", "1 | 2")]
    [InlineData("in", "{\"servers\": 3, \"classes\": [\n{R}\n]}", "3")]
    [InlineData("in", "// note\n{\"servers\": 3,\nR}", "3")]
    [InlineData("in", "{servers: 3, R}", "3")]
    [InlineData("in", "- {servers: 1, R}\n- {servers: 2, R}", "1 | 2")]
    [InlineData("a.yml", "%YAML 1.2\n---\n{servers: 1, R}\n...\n---\n# none\n--- {servers: 2, R}\n---\n", "1 | 2")]
    [InlineData("a.yaml", "- &base {servers: 1, R}\n- {servers: 2, <<: *base}", "1 | 2")]
    [InlineData(
        "a.yaml",
        "classes:\n- rate: 1\n  join:\n  - 1\n  service: 1\nbuffer:\nname: >\n  two\n  lines\nservers: 5",
        "5"
    )]
    [InlineData("a.yaml", "{\"servers\":6,\n  \"classes\":[{R,},\n  ]}", "6")]
    [InlineData("a.json", "{\"servers\": 1, R}\n{\"servers\": 2, R}\n", "1 | 2")]
    [InlineData("a.jsonl", "{\n\"servers\": 1, R\n}", "1")]
    public void Every_layout_gives_its_systems_in_order(string source, string text, string expected) =>
        Assert.Equal(expected, Outline(text.Replace("R", Rest, StringComparison.Ordinal), source));

    [Theory]
    [InlineData("in", "{\"servers\": 1, R}\n{\"servers\":\n5\n{\"servers\": 2, R}", "1 | in, line 2 | in, line 3 | 2")]
    [InlineData("in", "{\"servers\": 1,\n{\"servers\": 2, R}\n{\"servers\": 3, R}", "in, line 1 | 2 | 3")]
    [InlineData("in", "{\"servers\": one, R}\n{\"servers\": 0, R}\n{\"servers\": 3, R}", "in, line 1 | in, line 2 | 3")]
    [InlineData(
        "a.jsonl",
        "junk\n{\"servers\": 1, R} {}\n{\"servers\": 2, R}",
        "a.jsonl, line 1 | a.jsonl, line 2 | 2"
    )]
    [InlineData(
        "in",
        "[{\"servers\": 1, R},\n7,\n{\"servers\": 2, R},\n{\"servers\"",
        "1 | in, line 2 | 2 | in, line 4"
    )]
    [InlineData("in", "---\n{servers: 1, R}\n---\nservers: *none\n---\n{servers: 2, R}", "1 | in, line 4 | 2")]
    public void A_bad_system_keeps_its_place_and_spoils_no_other(string source, string text, string expected) =>
        Assert.Equal(expected, Outline(text.Replace("R", Rest, StringComparison.Ordinal), source));

    [Theory]
    [InlineData("a.json", "", "a.json: it holds no system")]
    [InlineData("a.json", "[]", "a.json: it holds no system")]
    [InlineData("a.yaml", "# nothing", "a.yaml: it holds no system")]
    [InlineData("a.json", "{\"servers\": 2, \"rate\":", "a.json, line 1: the JSON breaks off")]
    [InlineData("a.json", "{\n\"servers\": 2\n\"rate\": 1}", "a.json, line 3: this is not valid JSON at column 1")]
    [InlineData("a.json", "{\"servers\": 2,\n\"servers\": 3}", "a.json, line 2: servers: this field is given twice")]
    [InlineData("a.yaml", "servers: 2\nservers: 3", "a.yaml, line 2: servers: this field is given twice")]
    [InlineData("a.json", "{\"name\": \"\\ud800\"}", "a.json, line 1: a \\u escape")]
    [InlineData("a.yaml", "a: &a [*a]", "a.yaml, line 1: the alias '*a'")]
    [InlineData("a.yaml", "classes:\n  - rate: 1\n   service: 1", "a.yaml, line 3: this is not valid YAML")]
    [InlineData("a.yaml", "servers: 2\njoin: [1,, 2]", "a.yaml, line 2: this is not valid YAML")]
    [InlineData("a.yaml", "servers: 2\nservice: {mean: 1,5}", "a.yaml, line 2: this is not valid YAML")]
    [InlineData("a.yaml", "servers: 2\nservice: {mean: 1", "a.yaml, line 2: this is not valid YAML")]
    [InlineData("a.yaml", "servers: !!int 2", "a.yaml, line 1: the tag '!!int'")]
    [InlineData("a.yaml", "just words", "a.yaml, line 1: 'just words' is not a system")]
    [InlineData("a.csv", "servers,rate", "a.csv: it holds no system")]
    [InlineData("a.gz", "\u001f\u008b\b\0\0\0", "a.gz, line 1: this is not text")]
    public void A_file_that_cannot_be_read_says_why(string source, string text, string start) =>
        Assert.StartsWith(start, Refusal(text, source), StringComparison.Ordinal);

    [Theory]
    [InlineData("a.json", "{\"servers\":\u00A02}", "no-break spaces")]
    [InlineData("a.yaml", "service:\n\tmean: 1", "not tabs")]
    public void A_cause_that_is_hard_to_see_is_named(string source, string text, string cause) =>
        Assert.Contains(cause, Refusal(text, source), StringComparison.Ordinal);

    [Theory]
    [InlineData("a.yaml", "servers:\u00A04\nrate:\u00A03/s\nservice:\n\u00A0\u00A0mean:\u00A01\u00A0s")]
    [InlineData("a.yaml", "servers\u00A0: 4\nrate: 3/s\nservice: 1s")]
    [InlineData("a.yaml", "servers：４\nrate：３／s\nservice：｛mean：１s，scv：１｝")]
    [InlineData("a.yaml", "```yaml\nservers: 4\nrate: 3/s\nservice: 1s\n```\n")]
    [InlineData("pasted", "\n```json\n{\"servers\": 4, \"rate\": 3, \"service\": 1}\n```")]
    [InlineData("pasted", "```csv\nservers,rate,service\n4,3,1\n```")]
    [InlineData("a.yaml", "kind: ｑｕｅｕｅ\ntimeUnit: ｓ\nservers: 4\nrate: 3\nservice: 1")]
    [InlineData("a.csv", "servers,rate,service\n-,[-],(n/a)\n4,3,1")]
    [InlineData("a.csv", "servers,rate,service（ms）\n４,３／s,１０００")]
    [InlineData("a.csv", "servers,rate,service\ncount,per min,ms\n4,180,1000")]
    public void Text_is_read_as_it_was_pasted_or_typed(string source, string text)
    {
        var system = One(text, source).System;
        Assert.Equal((4, 3, 1), (system.Servers, system.Classes[0].Rate, system.Classes[0].Service.Mean));
    }

    [Fact]
    public void A_name_keeps_its_no_break_spaces_and_wide_characters() =>
        Assert.Equal("店（１）\u00A0a", One("name: 店（１）\u00A0a\nservers: 4\nrate: 3\nservice: 1").System.Name);

    [Theory]
    [InlineData("a.json")]
    [InlineData("a.yaml")]
    public void Deep_nesting_is_refused(string source) =>
        Assert.Contains(
            "limit of 32",
            Refusal(new string('[', 50_000) + new string(']', 50_000), source),
            StringComparison.Ordinal
        );

    [Fact]
    public void Aliases_that_multiply_are_refused()
    {
        var levels = Enumerable
            .Range(1, 12)
            .Select(i => $"a{i}: &a{i} [{string.Join(", ", Enumerable.Repeat($"*a{i - 1}", 10))}]");

        Assert.Contains(
            "limit of 1000000 values",
            Refusal($"a0: &a0 x\n{string.Join('\n', levels)}"),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_line_beyond_the_limit_is_refused()
    {
        byte[] bytes = new byte[FileLimits.Bytes + 1];
        Array.Fill(bytes, (byte)'a');

        var error = Assert.Throws<InputException>(() => Load(Assert.Single(Documents(bytes, "a.jsonl"))));
        Assert.Contains("limit of 64 MiB", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("data/examples/shop.yaml")]
    [InlineData("data/examples/gateway.json")]
    [InlineData("data/examples/pool-sizes.jsonl")]
    public void A_damaged_file_is_read_or_refused_but_never_crashes(string path)
    {
        byte[] original = File.ReadAllBytes(Repository.PathOf(path));
        byte[] marks = "{}[]:,\"'-&*!|>%#\\\n\t .e0?<"u8.ToArray();
        var edit = Gen.Select(
            Gen.Int[0, original.Length - 1],
            Gen.OneOf(Gen.Int[0, marks.Length - 1].Select(i => marks[i]), Gen.Byte)
        );
        int refused = 0;
        foreach (var edits in edit.Array[1, 4].Draw(1500))
        {
            byte[] damaged = [.. original];
            Array.ForEach(edits, change => damaged[change.Item1] = change.Item2);
            foreach (var document in Documents(edits.Length == 4 ? damaged[..edits[0].Item1] : damaged, path))
            {
                if (Record.Exception(() => Load(document)) is { } error)
                {
                    Assert.True(
                        error is InputException && error.Message.StartsWith(path, StringComparison.Ordinal),
                        $"{error}"
                    );
                    refused++;
                }
            }
        }

        Assert.True(refused > 500);
    }

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\n")]
    [InlineData("utf-32", "\r\n")]
    [InlineData("utf-32BE", "\n")]
    public void Unicode_reads_alike_with_or_without_a_mark_however_it_arrives(string name, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(name);
        string[] lines = ["first", "", "café 漢字 🙂", new string('漢', 70_000), "last"];
        foreach (byte[] mark in new[] { encoding.GetPreamble(), [] })
        {
            byte[] bytes = [.. mark, .. encoding.GetBytes(string.Join(lineEnd, lines))];
            foreach (var stream in new[] { new MemoryStream(bytes), new Trickle(bytes) })
            {
                var reader = new LineReader(stream, "in", Assert.Fail);
                Assert.All(lines, line => Assert.Equal(line, Encoding.UTF8.GetString(reader.Read()!.Text)));
                Assert.Null(reader.Read());
            }
        }
    }

    [Fact]
    public void A_legacy_code_page_is_read_with_one_warning()
    {
        var warnings = new List<string>();
        var documents = Documents(
            Encoding.Latin1.GetBytes("servers: 2\nname: café\nrate: 1/s\nservice: 5µs"),
            "a.yaml",
            warnings.Add
        );
        var system = Load(Assert.Single(documents)).System;

        Assert.Equal(("café", 5e-6), (system.Name, system.Classes[0].Service.Mean));
        Assert.StartsWith("a.yaml, line 2: this is not UTF-8", Assert.Single(warnings), StringComparison.Ordinal);
    }

    private sealed class Trickle(byte[] bytes) : MemoryStream(bytes)
    {
        public override int Read(byte[] buffer, int offset, int count) => base.Read(buffer, offset, 1);
    }
}
