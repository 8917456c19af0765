using System.Text.Json;
using Json.Schema;
using Surrogate.Application;
using Surrogate.Formats;

namespace Surrogate.Server.Tests;

/// <summary>The schema and the OpenAPI document, judged by libraries that we did not write.</summary>
public class DocumentTests
{
    private static readonly string SchemaText = File.ReadAllText(Repository.PathOf("data/system.schema.json"));
    private static readonly JsonSchema Schema = JsonSchema.FromText(SchemaText);

    public static TheoryData<string> Files =>
        [
            .. ((string[])["data/examples", "tests/Formats.Tests/Fixtures"])
                .SelectMany(folder => Directory.GetFiles(Repository.PathOf(folder)))
                .Where(path =>
                    Path.GetExtension(path) is ".yaml" or ".json" && !path.Contains("ranges", StringComparison.Ordinal)
                )
                .Select(path => Path.GetRelativePath(Repository.PathOf("."), path)),
        ];

    [Theory]
    [MemberData(nameof(Files))]
    public void The_schema_takes_every_example_and_fixture(string file)
    {
        using var stream = File.OpenRead(Repository.PathOf(file));
        Assert.All(
            SystemReader.Documents(stream, file),
            document => Assert.True(IsValid(document.Read(root => Reply.Json(json => json.Tree(null, root))).Body.Span))
        );
    }

    [Fact]
    public void The_schema_takes_every_reference_case()
    {
        var cases = Directory
            .GetFiles(Repository.PathOf("tests/Cases"), "*.jsonl")
            .SelectMany(File.ReadLines)
            .Select(line => JsonElement.Parse(line))
            .Where(reference => reference.TryGetProperty("expect", out _))
            .SelectMany(reference => reference.EnumerateObject().Where(field => field.Name == "system"))
            .ToArray();
        Assert.NotEmpty(cases);
        Assert.All(cases, system => Assert.True(Schema.Evaluate(system.Value).IsValid, $"{system}"));
    }

    [Theory]
    [InlineData("""{"servrs": 4, "rate": 3, "service": 1}""")]
    [InlineData("""[{"servers": 0, "rate": 3, "service": 1}]""")]
    [InlineData("""{"kind": "queues"}""")]
    [InlineData("""{"servers": 4, "rate": 3, "service": {"mean": 1, "variance": 2}}""")]
    [InlineData("""{"kind": "batch-queue", "servers": 4, "rate": 3, "service": 1}""")]
    public void The_schema_refuses_what_the_reader_refuses(string system)
    {
        Assert.False(IsValid(System.Text.Encoding.UTF8.GetBytes(system)));
        Assert.Equal(2, Run.Of(system, "predict", "-").Status);
    }

    [Fact]
    public void The_schema_has_each_kinds_fields_and_a_file_may_name_it()
    {
        var definitions = JsonElement.Parse(SchemaText).GetProperty("definitions").EnumerateObject();
        Assert.All(
            SystemReader.Readers,
            kind =>
            {
                var fields = definitions
                    .Single(each =>
                        each.Name.Equals(
                            kind.Name.Replace("-", "", StringComparison.Ordinal),
                            StringComparison.OrdinalIgnoreCase
                        )
                    )
                    .Value.GetProperty("properties");
                Assert.Equal(
                    kind.Fields.Append("$schema").Order(),
                    fields.EnumerateObject().Select(field => field.Name).Order()
                );
                Assert.All(
                    kind.InnerFields.Where(field => PercentileReader.Percent(field) is null),
                    field => Assert.Contains($"\"{field}\":", SchemaText, StringComparison.Ordinal)
                );
            }
        );
        Run.Of("""{"$schema": "system.schema.json", "servers": 4, "rate": 3, "service": 1}""", "predict", "-")
            .Succeeded();
    }

    [Fact]
    public async Task The_OpenAPI_document_is_valid_and_its_routes_take_its_parameters()
    {
        await using var served = await Served.StartAsync();
        string text = (await served.GetAsync("/openapi.json")).Succeeded().Text;
        var (document, diagnostic) = Microsoft.OpenApi.OpenApiDocument.Parse(text, "json");

        Assert.Empty(diagnostic!.Errors.Concat(diagnostic.Warnings));
        Assert.Equal(SchemaText, (await served.GetAsync("/v1/schema.json")).Text);
        foreach (string command in new[] { "predict", "solve", "simulate", "size", "sweep", "fit" })
        {
            var parameters = document!.Paths[$"/v1/{command}"].Operations![HttpMethod.Post].Parameters!;
            string query = string.Join('&', parameters.Select(parameter => $"{parameter.Name}=0"));
            var refusal = await served.PostAsync($"/v1/{command}?{query}&last=0", Run.Small);
            Assert.Contains("no such parameter", refusal.Refused(400, "last"), StringComparison.Ordinal);
        }
    }

    private static bool IsValid(ReadOnlySpan<byte> json) => Schema.Evaluate(JsonElement.Parse(json)).IsValid;
}
