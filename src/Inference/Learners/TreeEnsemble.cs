namespace Surrogate.Inference;

/// <summary>
/// A split. A feature at or below the threshold goes left; a negative child <c>n</c> is leaf <c>~n</c>.
/// </summary>
internal readonly record struct TreeNode(int Feature, float Threshold, int Left, int Right);

/// <summary>One tree, whose leaves add to one output. With no nodes it is a constant.</summary>
internal sealed record Tree(int Output, TreeNode[] Nodes, float[] Leaves);

/// <summary>A sum of trees: the exported form of a single tree, a forest and boosting alike.</summary>
internal sealed class TreeEnsemble(RowLayout layout, LearnerKind kind, IReadOnlyList<Tree> trees) : Learner(layout)
{
    public override LearnerKind Kind => kind;

    public IReadOnlyList<Tree> Trees => trees;

    public static TreeEnsemble ReadBody(RowLayout layout, LearnerKind kind, BinaryReader reader)
    {
        var trees = new Tree[reader.ReadCount(bytesEach: 12)];
        for (int t = 0; t < trees.Length; t++)
        {
            var tree = trees[t] = new(reader.ReadInt32(), reader.ReadArray<TreeNode>(), reader.ReadFloats());
            bool sound = (uint)tree.Output < layout.OutputCount && tree.Leaves.Length > 0;
            for (int i = 0; i < tree.Nodes.Length; i++)
            {
                // Children come after their parent, so every walk ends.
                bool Leads(int child) =>
                    child < 0 ? ~child < tree.Leaves.Length : child > i && child < tree.Nodes.Length;

                sound &=
                    (uint)tree.Nodes[i].Feature < layout.FeatureCount
                    && Leads(tree.Nodes[i].Left)
                    && Leads(tree.Nodes[i].Right);
            }

            if (!sound)
            {
                throw new InvalidDataException($"tree {t} is malformed");
            }
        }

        return new(layout, kind, trees);
    }

    public override void Evaluate(ReadOnlySpan<float> features, Span<float> outputs)
    {
        int featureCount = Layout.FeatureCount;
        int outputCount = Layout.OutputCount;
        outputs.Clear();
        foreach (var (output, nodes, leaves) in trees)
        {
            for (int row = 0; row * outputCount < outputs.Length; row++)
            {
                int at = nodes.Length > 0 ? 0 : ~0;
                while (at >= 0)
                {
                    ref var node = ref nodes[at];
                    at = features[row * featureCount + node.Feature] <= node.Threshold ? node.Left : node.Right;
                }

                outputs[row * outputCount + output] += leaves[~at];
            }
        }
    }

    protected override void WriteBody(BinaryWriter writer)
    {
        writer.Write(trees.Count);
        foreach (var tree in trees)
        {
            writer.Write(tree.Output);
            writer.WriteArray<TreeNode>(tree.Nodes);
            writer.WriteArray<float>(tree.Leaves);
        }
    }
}
