using Surrogate.Inference;

namespace Surrogate.Server;

/// <summary>What a server's model of one system can answer, and its figures for the page's sliders.</summary>
internal sealed class ModelRoutes(TemplateModel? served, SolverQueue solvers)
{
    private const int CurvePoints = 48;

    private TemplateModel Model =>
        served
        ?? throw new HttpStatusException(404, "this server has no model of one system; start it with --model DIR");

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/v1/model", context => Reply.Json(Describe).SendAsync(context));
        routes.MapPost("/page/model", AnswerAsync);
    }

    private static void WriteReadings(JsonWriter json, TemplateResult? result)
    {
        json.StartList("figures");
        foreach (var (value, interval) in result?.Readings ?? [])
        {
            json.StartObject();
            json.Figure("value", value);
            json.Ends("interval", interval);
            json.EndObject();
        }

        json.EndList();
    }

    private void Describe(JsonWriter json)
    {
        json.StartObject();
        json.Raw("system", Model.Template.System);
        json.Text("timeUnit", Model.TimeUnit);
        json.StartList("vary");
        foreach (var varied in Model.Template.Vary)
        {
            json.StartObject();
            json.Text("path", varied.Path);
            if (varied.IsChoice)
            {
                json.Raw("oneOf", $"[{string.Join(',', varied.Choices)}]");
            }
            else
            {
                json.Ends("range", new(varied.Low, varied.High));
                json.Text("unit", varied.Unit);
                json.Flag("whole", varied.IsWhole);
                json.Flag("logarithmic", varied.IsLogarithmic);
            }

            json.EndObject();
        }

        json.EndList();
        json.StartList("learn");
        foreach (var (learned, model) in Model.Template.Learn.Zip(Model.Models))
        {
            json.StartObject();
            json.Text("path", learned.Path);
            var steps = learned.Place.SelectMany(step =>
                step.Index is { } i ? [step.Group, $"{i}"] : (string[])[step.Group]
            );
            json.Texts("place", [.. steps, learned.Field]);
            json.Text(
                "measure",
                new FigurePath(learned.Path, [new(learned.Field)]).Measure.ToString().ToLowerInvariant()
            );
            json.List("importance", [.. model.Importance.Select(index => Math.Round(index, 4))]);
            json.EndObject();
        }

        json.EndList();
        json.EndObject();
    }

    private async Task AnswerAsync(HttpContext context)
    {
        var body = await RequestBody.OpenAsync(context.Request, RequestBody.MostForSystems);
        await solvers.RunBriefAsync(
            context,
            body,
            _ => body.Documents().First().Read(root => Reply.Json(json => WritePoint(json, root)))
        );
    }

    // The system at a point, the model's figures for it, and their curve along one field.
    private void WritePoint(JsonWriter json, Node request)
    {
        var template = Model.Template;
        double[] point = TemplateSystems.Of(template).ReadPoint(request);
        int along = request.Needed("along", "the position of a varied field").AsWhole(0, point.Length - 1);
        var system = TemplateSystems.Of(template).Build(point);
        var (result, miss) = system.IsStable ? Model.Answer(point, null) : (null, new("", "is unstable"));
        var widened = result is null ? null : system.WithFitErrors(result);
        json.StartObject();
        json.Tree("system", system.Tree!);
        json.Text(
            "reason",
            result is null ? $"the system {miss!.Problem}" : Model.FindDoubt(result, PredictOptions.DefaultTolerance)
        );
        json.Texts("warnings", widened?.Warnings ?? []);
        WriteReadings(json, widened);
        json.StartList("curve");
        var values = Enumerable.Range(0, CurvePoints + 1).Select(i => template.Vary[along].At((double)i / CurvePoints));
        foreach (double value in values.Distinct())
        {
            point[along] = value;
            json.StartObject();
            json.Figure("at", value);
            WriteReadings(json, Model.Answer(point, null).Result is { } there ? system.WithFitErrors(there) : null);
            json.EndObject();
        }

        json.EndList();
        json.EndObject();
    }
}
