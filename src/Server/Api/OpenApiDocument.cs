using System.Text.Json;
using System.Text.Json.Nodes;

namespace Surrogate.Server;

/// <summary>
/// The API's description. Its parameters are the settings that the routes read, and its systems the published schema.
/// </summary>
internal static class OpenApiDocument
{
    public const string Path = "/openapi.json";

    private const string Schemas = "#/components/schemas/";

    private static readonly Lazy<Reply> Document = new(() => Reply.Json(JsonSerializer.SerializeToUtf8Bytes(Build())));

    public static void Map(IEndpointRouteBuilder routes)
    {
        // The second is where ASP.NET Core's own tools look.
        foreach (string path in (string[])[Path, "/openapi/v1.json"])
        {
            routes.MapGet(path, context => Document.Value.SendAsync(context)).AllowAnonymous();
        }
    }

    // The outline holds all that no code knows: the replies, and the routes with no parameters.
    private static JsonNode Build()
    {
        var root = JsonNode.Parse(EmbeddedFiles.Read("outline.json"))!;
        root["info"]!["version"] = typeof(OpenApiDocument).Assembly.GetName().Version!.ToString(3);
        foreach (var operation in AnswerRoutes.Operations)
        {
            root["paths"]![$"/v1/{operation.Name}"] = Operation(
                operation.Name,
                operation.Description,
                AnswerRoutes.OptionsOf(operation),
                "Systems",
                "Results"
            );
        }

        root["paths"]![FitRoutes.Path] = Operation("fit", FitRequest.Description, FitRoutes.Options, "Log", "Fit");

        var jobs = JsonNode.Parse(EmbeddedFiles.Read("jobs-outline.json"))!;
        Array.ForEach(
            [.. JobRoutes.ShownOptions.Select(Parameter)],
            jobs["paths"]![JobRoutes.Path]!["post"]!["parameters"]!.AsArray().Add
        );
        Merge(root, jobs);

        string schema = System.Text.Encoding.UTF8.GetString(EmbeddedFiles.Read("/v1/schema.json"));
        foreach (
            var (name, part) in JsonNode.Parse(schema.Replace("#/definitions/", Schemas, StringComparison.Ordinal))![
                "definitions"
            ]!.AsObject()
        )
        {
            root["components"]!["schemas"]![name] = part!.DeepClone();
        }

        return root;
    }

    private static void Merge(JsonNode into, JsonNode more)
    {
        foreach (var (name, part) in more.AsObject())
        {
            if (into[name] is { } present)
            {
                Merge(present, part!);
            }
            else
            {
                into[name] = part!.DeepClone();
            }
        }
    }

    private static JsonObject Operation(string name, string summary, Setting[] settings, string body, string reply) =>
        new()
        {
            ["post"] = new JsonObject
            {
                ["operationId"] = name,
                ["summary"] = summary,
                ["parameters"] = new JsonArray([.. settings.Select(Parameter)]),
                ["requestBody"] = Reference($"requestBodies/{body}"),
                ["responses"] = new JsonObject
                {
                    ["200"] = Reference($"responses/{reply}"),
                    ["default"] = Reference("responses/Problem"),
                },
            },
        };

    private static JsonObject Reference(string component) => new() { ["$ref"] = $"#/components/{component}" };

    private static JsonObject Parameter(Setting setting) =>
        new()
        {
            ["name"] = QuerySettings.NameOf(setting),
            ["in"] = "query",
            ["description"] =
                setting == Settings.Threads ? "Has no effect: each request has one thread." : setting.Description,
            ["schema"] = setting.Kind switch
            {
                SettingKind.List => new JsonObject { ["type"] = "array", ["items"] = Typed("string") },
                SettingKind.Flag => Typed("boolean"),
                SettingKind.Whole => Typed("integer"),
                SettingKind.Number => Typed("number"),
                _ => Typed("string"),
            },
        };

    private static JsonObject Typed(string type) => new() { ["type"] = type };
}
