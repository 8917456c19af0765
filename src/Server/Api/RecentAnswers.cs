namespace Surrogate.Server;

/// <summary>
/// The replies to recent small requests, for dashboards and autoscalers that ask the same again. A prediction depends
/// on nothing but its query and body, so none goes stale. Each request has one slot, and displaces whatever was there.
/// Thread-safe.
/// </summary>
internal sealed class RecentAnswers(Prometheus.Counter hits)
{
    private const int Slots = 1024;
    private const int MostBytes = 16 << 10;

    private readonly Entry?[] entries = new Entry?[Slots];

    public Reply? Find(string query, ReadOnlyMemory<byte> body)
    {
        if (
            entries[SlotOf(query, body)] is not { } entry
            || entry.Query != query
            || !entry.Body.Span.SequenceEqual(body.Span)
        )
        {
            return null;
        }

        hits.Inc();
        return entry.Reply;
    }

    public void Keep(string query, ReadOnlyMemory<byte> body, Reply reply)
    {
        if (query.Length + body.Length + reply.Body.Length <= MostBytes)
        {
            entries[SlotOf(query, body)] = new(query, body, reply);
        }
    }

    private static int SlotOf(string query, ReadOnlyMemory<byte> body)
    {
        var hash = new HashCode();
        hash.Add(query);
        hash.AddBytes(body.Span);
        return hash.ToHashCode() & (Slots - 1);
    }

    private sealed record Entry(string Query, ReadOnlyMemory<byte> Body, Reply Reply);
}
