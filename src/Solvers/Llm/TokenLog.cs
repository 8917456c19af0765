namespace Surrogate.Solvers;

/// <summary>A log of requests to a language model, with the tokens of each prompt and answer.</summary>
/// <param name="requests">Its services stand for the answers' tokens, and its measured waits for the prompts'.</param>
internal sealed class TokenLog(RequestLog requests)
{
    public const double NanosecondsPerToken = 1000;

    public RequestLog Requests => requests;

    /// <summary>The positions of the requests that have both counts.</summary>
    public int[] Complete { get; } =
    [.. Enumerable.Range(0, requests.MeasuredWaits.Length).Where(i => !double.IsNaN(requests.MeasuredWaits.Span[i]))];

    /// <summary>A count of 0 stands as 1, since an engine takes a step even for that.</summary>
    public (int Prompt, int Output) this[int request] =>
        (Whole(requests.MeasuredWaits.Span[request]), Whole(requests.Services[request] / NanosecondsPerToken));

    /// <summary>The system that has the log's classes, each with its rate and the lengths that it is given.</summary>
    public LlmSystem Describe(LlmSystem fleet, Func<(int Prompt, int Output)[], TokenLengths[]> lengths)
    {
        var own = Complete.ToLookup(i => (int)requests.ClassOf[i], i => this[i]);
        var present = requests.Classes.Index().Where(each => own.Contains(each.Index)).ToArray();
        return fleet with
        {
            Classes = Array.ConvertAll(
                present,
                each => new LlmClass(
                    each.Item.Name,
                    requests.Rate * own[each.Index].Count() / requests.Count,
                    lengths([.. own[each.Index]])
                )
                {
                    Priority = present.Length > 1 ? each.Item.Rank + 1 : null,
                }
            ),
        };
    }

    private static int Whole(double tokens) => (int)Math.Clamp(Math.Round(tokens), 1, TokenLengths.MostTokens);
}
