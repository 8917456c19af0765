namespace Surrogate.Application;

/// <summary>The answer for a row of a forecast, with the row's cells that give no field.</summary>
internal sealed class ForecastAnswer(Answer answer, ForecastRow forecast) : Answer
{
    /// <summary>The result's field that holds those cells.</summary>
    public const string Field = "columns";

    private const int LongestCell = 30;

    // More would crowd out the answers on a terminal.
    private const int MostShown = 3;

    public ForecastRow Forecast => forecast;

    public override string? Opening => answer.Opening;

    public override Assumptions? Assumptions => answer.Assumptions;

    public override AnswerRow? Row =>
        answer.Row is { } row && Cells(ColumnUse.None).Count() <= MostShown
            ? row with
            {
                Cells =
                [
                    .. row.Cells,
                    .. Cells(ColumnUse.None).Select(own => (Shorten(own.Header), Shorten(own.Value.Cell.ToString()))),
                ],
            }
            : answer.Row;

    /// <summary>Answers a document. Where that is a row of a forecast, its cells come along.</summary>
    public static Answer For(Document document, Func<Node, Answer> answer) =>
        document.Read(root =>
        {
            var result = answer(root);
            return document.Forecast is { } row && result is not SweepAnswer
                ? new ForecastAnswer(result, row.AsAnswered(root))
                : result;
        });

    public override string ToText(int width) => answer.ToText(width);

    public override void WriteJson(JsonWriter json)
    {
        var filled = Cells(ColumnUse.Label, ColumnUse.None).Where(own => !own.Value.Cell.IsEmpty).ToArray();
        if (filled.Length == 0)
        {
            answer.WriteJson(json);
            return;
        }

        json.StartObject();
        json.Inline(answer.WriteJson);
        json.StartObject(Field);
        foreach (var (header, value) in filled)
        {
            if (value.Kind == CellKind.Number)
            {
                json.Figure(JsonWriter.Escape(header), value.Number);
            }
            else
            {
                json.Text(JsonWriter.Escape(header), value.Cell.ToString());
            }
        }

        json.EndObject();
        json.EndObject();
    }

    private static string Shorten(string text) => Wording.Shorten(text.ReplaceLineEndings(" "), LongestCell);

    private IEnumerable<(string Header, KeptCell Value)> Cells(params ColumnUse[] uses) =>
        forecast
            .Sheet.Columns.Zip(forecast.Cells)
            .Where(pair => uses.Contains(pair.First.Use))
            .Select(pair => (pair.First.Header, pair.Second));
}
