package web

import (
	"net/http"

	"github.com/BurntSushi/toml"

	"github.com/marriagemkt/marriagemkt/internal/evidence"
)

// entry is one of the evidence, with the keys that it gives a policy.
type entry struct {
	evidence.Entry
	Policy struct {
		Lever    string  `toml:"lever" json:"lever"`
		Multiply float64 `toml:"multiply" json:"multiply"`
		Borrowed float64 `toml:"borrowed" json:"borrowed,omitempty"`
		Lag      float64 `toml:"lag" json:"lag,omitempty"`
		Sex      string  `toml:"sex" json:"sex,omitempty"`
		Ages     string  `toml:"ages" json:"ages,omitempty"`
		Status   string  `toml:"status" json:"status,omitempty"`
		Orders   string  `toml:"orders" json:"orders,omitempty"`
	} `json:"policy"`
}

func listEvidence(*http.Request) (reply, error) {
	var answer struct {
		Entries []entry `json:"entries"`
	}
	for _, e := range evidence.All().Entries {
		own := entry{Entry: e}
		if _, err := toml.Decode(e.Keys, &own.Policy); err != nil {
			return reply{}, err
		}
		answer.Entries = append(answer.Entries, own)
	}
	return jsonReply(answer)
}
