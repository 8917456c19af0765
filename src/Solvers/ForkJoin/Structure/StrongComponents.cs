namespace Surrogate.Solvers;

internal static class StrongComponents
{
    /// <summary>
    /// The sets of vertices that reach each other, each after all that it leads to (Tarjan's method, without
    /// recursion).
    /// </summary>
    public static List<int[]> SinksFirst(int[][] next)
    {
        const int Placed = int.MaxValue;
        List<int[]> components = [];
        List<int> open = [];
        int[] low = new int[next.Length];
        Stack<(int Vertex, int Edge, int Depth)> path = [];
        for (int root = 0; root < next.Length; root++)
        {
            Enter(root);
            while (path.TryPop(out var top))
            {
                var (vertex, edge, depth) = top;
                low[vertex] = edge > 0 ? Math.Min(low[vertex], low[next[vertex][edge - 1]]) : low[vertex];
                if (edge < next[vertex].Length)
                {
                    path.Push((vertex, edge + 1, depth));
                    Enter(next[vertex][edge]);
                }
                else if (low[vertex] == depth)
                {
                    components.Add([.. open[(depth - 1)..]]);
                    open.RemoveRange(depth - 1, open.Count - depth + 1);
                    Array.ForEach(components[^1], member => low[member] = Placed);
                }
            }
        }

        return components;

        void Enter(int vertex)
        {
            if (low[vertex] == 0)
            {
                open.Add(vertex);
                path.Push((vertex, 0, low[vertex] = open.Count));
            }
        }
    }
}
