namespace Surrogate.Application;

/// <summary>A replay's result, followed by the waits that its log measured.</summary>
internal sealed class MeasuredAnswer(ResultAnswer replay, WaitComparison waits) : ResultAnswer
{
    public override SystemResult Result => replay.Result;

    public override Phrases? Phrases => replay.Phrases;

    public override string? Opening => replay.Opening;

    public override Assumptions? Assumptions => replay.Assumptions;

    public override string ToText(int width) => $"{replay.ToText(width).TrimEnd()}\n{waits.ToText(width)}";

    public override void WriteJson(JsonWriter json)
    {
        json.StartObject();
        json.Inline(replay.WriteJson);
        waits.WriteMeasured(json);
        json.EndObject();
    }
}
