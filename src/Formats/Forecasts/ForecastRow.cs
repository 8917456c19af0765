namespace Surrogate.Formats;

/// <summary>A row of a forecast as the planner wrote it, to stand beside its result.</summary>
/// <param name="Sheet">Its forecast.</param>
/// <param name="Cells">One for each of the sheet's columns, with numbers as numbers.</param>
internal sealed record ForecastRow(ForecastLayout Sheet, KeptCell[] Cells)
{
    /// <summary>Null where no one number gives them.</summary>
    public double? Calls { get; private init; }

    /// <summary>How long it lasts; null where nothing says.</summary>
    public double? Hours { get; private init; }

    /// <summary>With the calls and the length of the system that was answered, which <c>--set</c> may change.</summary>
    public ForecastRow AsAnswered(Node root)
    {
        var length = Quantity.Parse(root["interval"]?.Text ?? "");
        return this with
        {
            Calls = Quantity.Parse(root["calls"]?.Text ?? "")?.Number,
            Hours = length?.Number * TimeUnit.Find(length?.Unit ?? "")?.Nanoseconds / 3600e9,
        };
    }
}
