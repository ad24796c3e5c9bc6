#include "mac/link/code_spec.h"

#include <string.h>

#include "core/array.h"
#include "phy/coding/ldpc.h"

enum { USUAL_WORD_BITS = 64, RS_WORD_BITS = 8 * 223 };
enum { CONV = 1 << RS_FEC_CONV, LDPC = 1 << RS_FEC_LDPC, ANY_CODE = 0xFF };

/* The other keys of mac { } act on packets. */
static const struct code_key {
    const char *name;
    unsigned codes;
    const char *needs;
} code_keys[] = {
    {"fec", ANY_CODE, NULL},
    {"interleave", ANY_CODE, NULL},
    {"word_bits", ANY_CODE, NULL},
    {"code_rate", CONV, "fec = \"conv\""},
    {"code", LDPC, "fec = \"ldpc\""},
    {"iterations", LDPC, "fec = \"ldpc\""},
    {"decisions", CONV | LDPC, "fec = \"conv\" or \"ldpc\""},
};

rs_status rs_code_keys_drop(rs_value *gathered, rs_fec fec, const rs_reader *reader)
{
    const rs_value nil = {RS_VALUE_NIL, .place = gathered->place};
    for (const struct code_key *key = code_keys; key < code_keys + RS_COUNT(code_keys); key++)
        if (!(key->codes >> fec & 1))
            RS_TRY(rs_value_set(gathered, key->name, &nil, reader->arena, reader->err));
    return RS_OK;
}

static bool is_code_key(const char *name)
{
    for (size_t i = 0; i < RS_COUNT(code_keys); i++)
        if (strcmp(code_keys[i].name, name) == 0)
            return true;
    return false;
}

static rs_status refuse_idle_keys(const rs_mac_spec *mac, bool has_flows, rs_error *err)
{
    for (const struct code_key *key = code_keys; key < code_keys + RS_COUNT(code_keys); key++) {
        const rs_value *given = rs_value_field(mac->declared, key->name);
        /* Hard decisions are what the other codes take. */
        const bool holds = strcmp(key->name, "decisions") == 0 && mac->decisions == RS_HARD;
        if (given && !holds && !(key->codes >> mac->fec & 1))
            return RS_FAIL_AT(err, given, "mac: %s has no effect without %s", key->name,
                              key->needs);
    }
    const rs_value *word_bits = rs_value_field(mac->declared, "word_bits");
    if (has_flows && word_bits)
        return RS_FAIL_AT(err, word_bits,
                          "mac: word_bits has no effect with flows, whose packets set the size");
    if (has_flows)
        return RS_OK;
    for (size_t i = 0; i < mac->declared->field_count; i++) {
        const rs_value *given = &mac->declared->fields[i];
        if (!is_code_key(given->key) && strcmp(given->key, "group") != 0)
            return RS_FAIL_AT(err, given, "mac: %s acts on packets, and there is no flow { }",
                              given->key);
    }
    if (mac->declared->field_count > 0 && !rs_value_field(mac->declared, "fec"))
        return RS_FAIL_AT(err, mac->declared,
                          "mac { } without fec acts on packets, and there is no flow { }");
    return RS_OK;
}

static rs_status find_ldpc(rs_mac_spec *mac, rs_ldpc *named[], const rs_reader *reader)
{
    static const rs_param name_param = {"code", RS_PARAM_CHOICE, .choices = RS_LDPC_NAMES};
    const rs_value *given = mac->code;
    if (given && given->type == RS_VALUE_OBJECT && strcmp(given->kind, "alist") == 0) {
        mac->coding.ldpc = given->object;
        return RS_OK;
    }
    int name = RS_CCSDS_128;
    char brief[RS_VALUE_BRIEF];
    if (given && rs_param_read(reader, given, "mac", &name_param, &name) != RS_OK)
        return RS_FAIL_AT(reader->err, given,
                          "mac: code is %s; expected one of " RS_LDPC_NAMES ", or alist(\"file\")",
                          rs_value_brief(given, brief));
    if (!named[name])
        RS_TRY(rs_ldpc_build_named((rs_ldpc_name)name, reader->arena, &named[name], reader->err));
    mac->coding.ldpc = named[name];
    return RS_OK;
}

static rs_status settle_word_bits(rs_mac_spec *mac, rs_error *err)
{
    const int most = mac->fec == RS_FEC_LDPC ? (int)rs_ldpc_data_bits(mac->coding.ldpc)
                     : mac->fec == RS_FEC_RS ? RS_WORD_BITS
                                             : INT_MAX;
    const rs_value *given = rs_value_field(mac->declared, "word_bits");
    if (mac->word_bits == RS_UNSET)
        mac->word_bits = most == INT_MAX ? USUAL_WORD_BITS : most;
    if (mac->word_bits > most)
        return RS_FAIL_AT(err, given, "mac: word_bits is %d, but a word of this code holds %d",
                          mac->word_bits, most);
    if (mac->fec == RS_FEC_RS && mac->word_bits % 8 != 0)
        return RS_FAIL_AT(err, given, "mac: word_bits is %d; Reed-Solomon needs a multiple of 8",
                          mac->word_bits);
    return RS_OK;
}

rs_status rs_code_settle(rs_mac_spec *mac, bool has_flows, rs_ldpc *named[RS_CCSDS_512 + 1],
                         const rs_reader *reader)
{
    if ((int)mac->decisions == RS_UNSET)
        mac->decisions = mac->fec == RS_FEC_LDPC ? RS_SOFT : RS_HARD;
    RS_TRY(refuse_idle_keys(mac, has_flows, reader->err));
    mac->coding = (rs_coding){mac->fec, mac->interleave, mac->code_rate, mac->iterations, NULL};
    if (mac->fec == RS_FEC_LDPC)
        RS_TRY(find_ldpc(mac, named, reader));
    return has_flows ? RS_OK : settle_word_bits(mac, reader->err);
}
