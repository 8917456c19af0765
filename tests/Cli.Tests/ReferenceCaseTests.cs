using System.Text.Json;

namespace Surrogate.Cli.Tests;

public class ReferenceCaseTests
{
    public static TheoryData<string, string> Cases(string file) => With("expect", file);

    public static TheoryData<string, string> Refusals(string file) => With("error", file);

    private static TheoryData<string, string> With(string field, string file)
    {
        var cases = new TheoryData<string, string>();
        foreach (var reference in Read(file).Where(each => each.TryGetProperty(field, out _)))
        {
            cases.Add(file, reference.GetProperty("name").GetString()!);
        }

        return cases;
    }

    [Theory]
    [MemberData(nameof(Cases), "queue.jsonl")]
    [MemberData(nameof(Cases), "shapes.jsonl")]
    [MemberData(nameof(Cases), "fleets.jsonl")]
    [MemberData(nameof(Cases), "periods.jsonl")]
    [MemberData(nameof(Cases), "planning.jsonl")]
    [MemberData(nameof(Cases), "open-network.jsonl")]
    [MemberData(nameof(Cases), "closed-network.jsonl")]
    [MemberData(nameof(Cases), "batch-queue.jsonl")]
    [MemberData(nameof(Cases), "fork-join.jsonl")]
    public void The_command_gives_the_known_answer(string file, string name)
    {
        var (reference, run) = RunCase(file, name);
        var results = run.Succeeded().Results;

        // The paths for a file of several systems start with the result's position.
        var result = results is [var only] ? only : JsonSerializer.SerializeToElement(results);

        foreach (var expected in reference.GetProperty("expect").EnumerateObject())
        {
            var actual = expected
                .Name.Split('.')
                .Aggregate(result, (at, step) => int.TryParse(step, out int i) ? at[i] : at.GetProperty(step));
            if (expected.Value.ValueKind == JsonValueKind.String)
            {
                Assert.Equal(expected.Value.GetString(), actual.GetString());
                continue;
            }

            if (expected.Value is { ValueKind: JsonValueKind.Object } range)
            {
                Assert.InRange(
                    actual.GetDouble(),
                    range.GetProperty("from").GetDouble(),
                    range.GetProperty("to").GetDouble()
                );
                continue;
            }

            Close.Relative(
                expected.Value.GetDouble(),
                actual.GetDouble(),
                reference.GetProperty("rtol").GetDouble(),
                expected.Name
            );
        }
    }

    [Theory]
    [MemberData(nameof(Refusals), "refusals.jsonl")]
    [MemberData(nameof(Refusals), "shapes.jsonl")]
    [MemberData(nameof(Refusals), "periods.jsonl")]
    public void The_command_refuses_and_says_why(string file, string name)
    {
        var (reference, run) = RunCase(file, name);
        string[] words = reference.GetProperty("error").Deserialize<string[]>()!;
        string message = Assert.Single(run.Results).GetProperty("error").GetString()!;

        Assert.Equal((2, $"error: {message}\n"), (run.Status, run.Errors));
        Assert.All(words, word => Assert.Contains(word, message, StringComparison.Ordinal));
    }

    private static IEnumerable<JsonElement> Read(string file) =>
        File.ReadLines(Repository.PathOf($"tests/Cases/{file}")).Select(line => JsonElement.Parse(line));

    private static (JsonElement Reference, Run Run) RunCase(string file, string name)
    {
        var reference = Read(file).Single(each => each.GetProperty("name").GetString() == name);
        using var folder = new ScratchFolder();
        bool isText = reference.TryGetProperty("file", out var text);
        string path = folder.PathOf(isText ? text[0].GetString()! : "system.json");
        File.WriteAllText(path, isText ? text[1].GetString() : reference.GetProperty("system").GetRawText());
        string[] args = reference.GetProperty("args").Deserialize<string[]>()!;
        return (reference, Run.Of("", [reference.GetProperty("command").GetString()!, path, .. args, "--json"]));
    }
}
