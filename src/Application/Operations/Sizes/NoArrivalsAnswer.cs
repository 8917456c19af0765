namespace Surrogate.Application;

/// <summary>The size of a system that nothing arrives at, such as a call centre's night.</summary>
internal sealed class NoArrivalsAnswer(string? name, SizeRequest request) : SizeAnswer(name, request)
{
    private string Note =>
        Request.FindsLoad
            ? "Nothing arrives, so there is no load to multiply."
            : $"Nothing arrives, so it needs 0 {(Request.FindsReplicas ? "replicas" : "servers")}.";

    public override AnswerRow Row =>
        Request.FindsLoad ? ToRow(null, "-", _ => "-", null, "-") : ToRow(0, "0", _ => "-", null, "0");

    public override string Opening => Lead + Note;

    public override string ToText(int width) => "";

    protected override void WriteFields(JsonWriter json)
    {
        if (Request.FindsLoad)
        {
            json.Figure("loadFactor", null);
        }
        else if (Request.FindsReplicas)
        {
            json.Figure(SizeRequest.ReplicasGoal, 0);
            json.Flag("confirmed", true);
        }
        else
        {
            WriteServers(json, 0);
            json.Flag("confirmed", true);
            json.Figure("erlangCServers", 0);
        }

        json.Text("method", Methods.Exact);
        json.Texts("warnings", [Note]);
    }
}
