using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using Surrogate.Application;
using Surrogate.Formats;
using static Microsoft.Playwright.Assertions;

namespace Surrogate.Server.Tests;

[Collection(nameof(Browser))]
public class ModelPageTests(Browser browser)
{
    private const string Desk = """
        {"servers": 8, "classes": [{"name": "phone", "rate": "90/s", "service": "50ms"},
            {"name": "mail", "rate": "30/s", "service": "50ms"}]}
        """;

    [BrowserFact]
    public async Task Sliders_move_the_learned_figures_up_to_the_boundary()
    {
        await using var served = await ServeModelAsync();
        await using var tab = await browser.OpenAsync($"{served.Address}#/model");
        await tab.ShowsAsync(".status", "Learned model");
        await tab.Field("servers").FillAsync("2");
        await tab.Field("load").FillAsync("100");

        // Two servers at a load of a half: the mean response is 4/3 of the service.
        await Expect(tab.Tile("meanResponse"))
            .ToHaveTextAsync(new System.Text.RegularExpressions.Regex(@"^6[67]\.\d\sms$"));
        await tab.Field("load").FillAsync("400");
        await tab.ShowsAsync(".note.warn", "unstable");
    }

    [Fact]
    public async Task The_API_describes_its_model_and_answers_with_it()
    {
        await using var served = await ServeModelAsync();
        await using var plain = await Served.StartAsync();
        var model = (await served.GetAsync("/v1/model")).Succeeded().Json;
        var learned = (await served.PostAsync("/v1/predict", Desk)).Succeeded().Json;
        var whole = (await served.PostAsync("/v1/predict?all-figures", Desk)).Succeeded().Json;

        Assert.Equal("[2,20]", model.GetProperty("vary")[0].GetProperty("range").GetRawText());
        Assert.Equal("surrogate", learned.GetProperty("method").GetString());
        Close.Relative(Response(whole), Response(learned), 0.01);
        Assert.True(whole.GetProperty("overall").TryGetProperty("p99Response", out _));
        (await plain.GetAsync("/v1/model")).Refused(404);
        (await served.PostAsync("/page/model", """{"point": [50, 0.5, 0], "along": 0}""")).Refused(400, "point");

        static double Response(JsonElement result) =>
            result.GetProperty("overall").GetProperty("meanResponse").GetDouble();
    }

    [Fact]
    public void The_schema_of_ranges_files_takes_the_examples_and_refuses_a_bare_list_of_choices()
    {
        var schema = JsonSchema.FromText(File.ReadAllText(Repository.PathOf("data/ranges.schema.json")));
        foreach (string name in (string[])["fleet", "network", "spike", "llm"])
        {
            using var file = File.OpenRead(Repository.PathOf($"data/ranges/{name}.yaml"));
            var ranges = JsonNode.Parse(DocumentReader.Read(file, $"{name}.yaml").Single().Read(TemplateFile.ToJson))!;
            Assert.True(schema.Evaluate(JsonElement.Parse(ranges.ToJsonString())).IsValid, name);
            ranges["vary"]!["balancer"] = new JsonArray("random", "shared", "two-choices");
            Assert.False(schema.Evaluate(JsonElement.Parse(ranges.ToJsonString())).IsValid, name);
        }
    }

    private static Task<Served> ServeModelAsync() =>
        Served.StartAsync(new() { Predictor = ModelFolder.Load(Repository.PathOf("tests/Fixtures/template-4.model")) });
}
