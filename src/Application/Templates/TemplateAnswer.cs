using Surrogate.Inference;

namespace Surrogate.Application;

/// <summary>The figures that a template's model has learned, each where the kind's own result has it.</summary>
internal sealed class TemplateAnswer(TemplateResult result, TimeUnit? unit) : ResultAnswer
{
    private const int MostSaid = 3;

    public override SystemResult Result => result;

    public override string Opening =>
        "The model estimates that "
        + Wording.List([
            .. result
                .Template.Learn.Zip(
                    result.Readings,
                    (learned, reading) =>
                        $"{learned.Path} is {ResultText.Cell(learned.Field, reading, unit, withInterval: false)}"
                )
                .Take(MostSaid),
        ])
        + ".";

    public override string ToText(int width)
    {
        var text = new ResultText(result, unit, width);
        text.Open(
            $"{(result.Name is null ? "The" : "the")} figures that its own model has learned.",
            hasIntervals: true
        );
        text.Report.Table([
            ["figure", "estimate"],
            .. result.Template.Learn.Zip(
                result.Readings,
                (learned, reading) => (string[])[learned.Path, ResultText.Cell(learned.Field, reading, unit)]
            ),
        ]);
        return text.Close("--all-figures gives the others too.");
    }

    public override void WriteJson(JsonWriter json)
    {
        json.StartResult(result, unit);
        WriteFields(json, result.ToParts());
        json.EndObject();
    }

    private static void WriteFields(JsonWriter json, ResultPart part)
    {
        foreach (var (field, reading) in part.Figures)
        {
            json.Figure(field, reading?.Value);
        }

        if (part.Figures.Count > 0)
        {
            json.StartObject(FigurePath.Intervals);
            foreach (var (field, reading) in part.Figures)
            {
                json.Ends(field, reading?.Interval);
            }

            json.EndObject();
        }

        foreach (var (group, inner) in part.Parts)
        {
            WritePart(json, group, inner);
        }

        foreach (var (group, list) in part.Lists)
        {
            json.StartList(group);
            Array.ForEach(list, item => WritePart(json, null, item));
            json.EndList();
        }
    }

    private static void WritePart(JsonWriter json, string? group, ResultPart part)
    {
        json.StartObject(group);
        json.Text("name", part.Name);
        WriteFields(json, part);
        json.EndObject();
    }
}
