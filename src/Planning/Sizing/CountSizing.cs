namespace Surrogate.Planning;

/// <summary>The count that <see cref="CountSizer"/> found, and how it and its neighbours stand.</summary>
/// <param name="Count">The best estimate.</param>
/// <param name="OneFewer">Null where there is no such count.</param>
/// <param name="Chosen">At the count itself.</param>
/// <param name="OneMore">Null where there is no such count.</param>
/// <param name="Doubts">Why the count is not confirmed; empty if it is.</param>
internal sealed record CountSizing(
    int Count,
    Trial? OneFewer,
    Trial Chosen,
    Trial? OneMore,
    IReadOnlyList<string> Doubts
)
{
    public bool IsConfirmed => Doubts.Count == 0;
}
