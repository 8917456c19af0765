namespace Surrogate.Application;

/// <summary>What a report calls those who serve and those who are served.</summary>
internal sealed record Nouns(string Server, string Request)
{
    public static readonly Nouns Usual = new("server", "request");
    public static readonly Nouns CallCentre = new("agent", "call");
    public static readonly Nouns Jobs = new("server", "job");

    /// <summary>A queue whose traffic is given as <c>calls</c> is a call centre.</summary>
    public static Nouns OfQueue(Node root) =>
        root["calls"] is not null || (root["classes"]?.Children is [var first, ..] && first["calls"] is not null)
            ? CallCentre
            : Usual;
}
