namespace Surrogate.Application;

/// <summary>A system that <c>size</c> has tried.</summary>
/// <param name="System">With the count set.</param>
/// <param name="Answer">Null where it is unstable.</param>
internal sealed record Candidate(LoadedSystem System, Answer? Answer)
{
    public Node? Result { get; } = Answer?.ToTree();

    public string Method => Result?["method"]?.Text ?? "-";
}
